import { Type } from '@sinclair/typebox';
import { describe, expect, it } from 'vitest';
import { optionFromText } from '../../src/operations/option-text.js';
import { checkOptions } from '../../src/operations/options.js';

const weighted = Type.Object({ name: Type.String(), weight: Type.Optional(Type.Number()) });
const schema = Type.Partial(
  Type.Object({
    field: Type.Union([Type.String(), Type.Array(Type.Union([Type.String(), weighted]))]),
    norm: Type.Union([Type.Literal('L2'), Type.Literal('Linf')], { default: 'L2' }),
    vertices: Type.Integer({ minimum: 3 }),
    maxSize: Type.Number({ exclusiveMinimum: 0 }),
    diffusion: Type.Union([Type.String(), Type.Array(Type.Number()), Type.Array(Type.Array(Type.Number()))]),
    frozenTags: Type.Array(Type.Union([Type.Integer(), Type.String()])),
    periodic: Type.Array(Type.Tuple([Type.Integer(), Type.Integer()])),
    measures: Type.Array(Type.Union([Type.Literal('l2Error'), Type.Literal('h1Error')])),
    legend: Type.Boolean(),
  }),
);

describe('checkOptions', () => {
  it('keeps what was given and fills in no default', () => {
    expect(checkOptions(schema, { vertices: 5, norm: undefined })).toStrictEqual({ vertices: 5 });
  });

  it.each([
    [{ vertexes: 5 }, 'unknown-option', /"vertexes".*Did you mean "vertices"/],
    [{ max_size: 5 }, 'unknown-option', /Did you mean "maxSize"/],
    [{ nrom: 'L2' }, 'unknown-option', /Did you mean "norm"/],
    [{ zzz: 1 }, 'unknown-option', /The options are: field, norm/],
    [JSON.parse('{"__proto__": 1}'), 'unknown-option', /__proto__/],
    [{ norm: 'linf' }, 'invalid-option', /"norm" must be "L2" or "Linf", not "linf". Did you mean "Linf"/],
    [{ vertices: '5' }, 'invalid-option', /a whole number ≥ 3/],
    [{ maxSize: NaN }, 'invalid-option', /a number > 0, not NaN/],
    [{ field: [{ name: 'u', wieght: 2 }] }, 'invalid-option', /weight\?: a number.*wieght/],
    [[], 'invalid-option', /must be an object/],
  ])('refuses %j', (options, code, message) => {
    expect(() => checkOptions(schema, options)).toThrow(
      expect.objectContaining({ code, message: expect.stringMatching(message) }),
    );
  });

  it('asks for a required option', () => {
    expect(() => checkOptions(Type.Object({ n: Type.Number() }), {})).toThrow(/"n" is required/);
  });
});

describe('optionFromText', () => {
  const read = (name, texts) => optionFromText(name, schema.properties[name], texts, (text) => text === 'p,total');

  it.each([
    ['vertices', ['1e4'], '10000'],
    ['legend', ['False'], 'false'],
    ['field', ['1'], '"1"'],
    ['field', ['a', 'b:2'], '["a","b:2"]'],
    ['field', ['a,b:2'], '["a","b:2"]'],
    ['field', ['p,total'], '"p,total"'],
    ['field', ['[{"name":"u","weight":2}]'], '[{"name":"u","weight":2}]'],
    ['diffusion', ['1,0,100'], '[1,0,100]'],
    ['diffusion', ['[[1,0],[0,9]]'], '[[1,0],[0,9]]'],
    ['diffusion', ['K'], '"K"'],
    ['frozenTags', ['-3'], '[-3]'],
    ['frozenTags', ['1,wall', '4'], '[1,"wall",4]'],
    ['periodic', ['1,2'], '[[1,2]]'],
    ['periodic', ['1,2', '3:4'], '[[1,2],[3,4]]'],
    ['periodic', ['1:2,3:4'], '[[1,2],[3,4]]'],
    ['periodic', ['[1,2]'], '[[1,2]]'],
  ])('reads %s %j', (name, texts, json) => {
    expect(read(name, texts)).toEqual(JSON.parse(json));
  });

  it.each([
    ['vertices', [''], /whole number/],
    ['vertices', ['0x10'], /whole number/],
    ['vertices', ['5', '6'], /takes one value/],
    ['maxSize', ['1e999'], /a number > 0/],
    ['periodic', ['1,2,3'], /a list of 2/],
    ['measures', ['l2Error,h1Eror'], /Did you mean "h1Error"/],
  ])('refuses %s %j', (name, texts, message) => {
    expect(() => read(name, texts)).toThrow(message);
  });
});
