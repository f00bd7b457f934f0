import { describe, expect, it } from 'vitest';
import { parseDecimal } from '../../src/formats/io/parse-decimal.js';
import { readPlainRows } from '../../src/formats/io/plain-rows.js';
import { Printer } from '../../src/formats/io/printer.js';
import { Scanner } from '../../src/formats/io/scanner.js';
import { ints, reals } from '../../src/formats/io/table.js';
import { seededRandom } from '../support/random.js';

function parse(text) {
  const out = new Float64Array(1);
  return parseDecimal(new TextEncoder().encode(text), 0, 46, out, 0) === text.length ? out[0] : undefined;
}

/** Doubles of every exponent, of ordinary size, with few digits, and next to powers of two and ten. */
function awkwardDoubles(count) {
  const random = seededRandom(1);
  const bits = new Float64Array(Uint32Array.from({ length: 2 * count }, () => random() * 2 ** 32).buffer);
  const ordinary = Array.from(
    { length: count },
    () => (random() + random() * 2 ** -32 - 0.5) * 10 ** (random() * 30 - 12),
  );
  const short = ordinary.map((x, k) => Number(x.toPrecision(1 + (k % 15))));
  const powers = Array.from({ length: 2098 }, (_, k) => [2 ** (k - 1074), Number(`1e${(k % 620) - 312}`)]).flat();
  const near = powers.flatMap((x) => [x, x * (1 + 2 ** -52), x * (1 - 2 ** -53)]);
  return [...bits, ...ordinary, ...short, ...near, 0, -0, 2 ** 31, -(2 ** 31), Number.MAX_VALUE].filter(
    Number.isFinite,
  );
}

describe('decimal text', () => {
  const doubles = awkwardDoubles(20_000);

  it('is parsed with correct rounding, whatever the number of digits', () => {
    const texts = doubles.flatMap((x, k) => [String(x), x.toExponential(16), x.toPrecision(1 + (k % 40))]);
    expect(texts.filter((text) => !Object.is(parse(text), Number(text)))).toEqual([]);
  });

  it('is parsed the same in tables, where plain numbers take a faster way', () => {
    const spellings = [String, (x) => x.toExponential(18), (x, k) => x.toPrecision(1 + (k % 19)), (x) => x.toFixed(9)];
    const ordinary = doubles.filter((x) => Math.abs(Math.log10(Math.abs(x))) < 9);
    const odd = ['9007199254740993', '1e23', '+.5', '5.', '-0', '0.000', '007', '1E+003', `0.${'0'.repeat(40)}12`];
    for (const texts of [
      ...spellings.map((spell) => ordinary.map(spell)),
      doubles.map(String),
      Array(50).fill(odd).flat(),
    ]) {
      const bytes = Buffer.from(texts.join(' \r\n')),
        values = new Float64Array(texts.length);
      new Scanner(bytes).table(texts.length, [reals(values, 1)]);
      expect(texts.filter((text, k) => !Object.is(values[k], Number(text)))).toEqual([]);
    }
    const values = new Float64Array(1000),
      plain = Buffer.from(`${ordinary.slice(0, 1000).join(' ')} `);
    expect(readPlainRows(plain, 0, 1000, [reals(values, 1)])).toEqual({ rows: 1000, end: plain.length - 1 });
  });

  it.each(['.', '-', '+e1', '1e', '1e+', '1.2.3', '1-2', '0x10', '1,5', '1\u00a0'])('is no number as %j', (word) => {
    const bytes = Buffer.from(`${'1 2\n'.repeat(99)}1 ${word}\n${'1 2\n'.repeat(99)}`);
    expect(() => new Scanner(bytes).table(199, [reals(new Float64Array(398), 2)])).toThrow(
      /line 100: expected a number/,
    );
  });

  it('rounds halfway cases to even', () => {
    const half = '1.00000000000000011102230246251565404236316680908203125';
    for (const text of ['9007199254740993', '9007199254740995', half, `${half}1`, '1e23', '2.4703282292062328e-324']) {
      expect(parse(text)).toBe(Number(text));
    }
  });

  it('may be spelled as Fortran does', () => {
    expect(['1.0D-3', '1.5d+2', '+.5', '5.', '0.25-100', '1E+003'].map(parse)).toEqual([
      1e-3, 150, 0.5, 5, 0.25e-100, 1000,
    ]);
    expect(['.', '-', '1e', '1-2', '1.2.3', '0x10'].map(parse)).toEqual(Array(6).fill(undefined));
  });

  it('is printed as JSON that reads back to the same bits, and short where it can be', () => {
    const out = new Printer();
    out.table(1, [reals(Float64Array.from(doubles), doubles.length)]);
    const texts = Buffer.concat(out.finish()).toString().trim().split(' ');
    expect(doubles.filter((x, k) => !Object.is(JSON.parse(texts[k]), x))).toEqual([]);
    const digits = (text) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '').length;
    expect(
      doubles.filter(
        (x, k) => Math.abs(Math.log10(Math.abs(x))) < 15 && digits(String(x)) <= 14 && digits(texts[k]) > 15,
      ),
    ).toEqual([]);
  });

  it('carries integers of every length', () => {
    const integers = [
      0,
      -1,
      2 ** 31 - 1,
      -(2 ** 31),
      ...[1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap((k) => [10 ** k - 1, 10 ** k]),
    ];
    const out = new Printer();
    out.table(integers.length, [ints(Int32Array.from(integers))], ' ');
    const bytes = Buffer.concat(out.finish());
    expect(bytes.toString().trim()).toBe(integers.join(' '));
    const scanner = new Scanner(bytes);
    expect(integers.map(() => scanner.int())).toEqual(integers);
    expect(() => new Scanner(Buffer.from('4294967297 ')).int()).toThrow(/at most 32 bits/);
  });
});
