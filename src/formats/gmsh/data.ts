import type { Context } from '../../runtime/context.js';
import type { Field } from '../../mesh/mesh.js';
import { quote } from '../../words.js';
import { Cursor } from '../io/cursor.js';
import { concatenate } from '../io/numbers.js';
import type { Scanner } from '../io/scanner.js';
import type { Source } from '../io/source.js';
import { decodeText } from '../io/text.js';
import type { Numbering } from '../numbering.js';

/** One $NodeData or $ElementData section. */
export interface View {
  name: string;
  width: number;
  step: number;
  /** Above 0 where the section holds one partition's share of the view. */
  partition: number;
  numbers: Float64Array;
  values: Float64Array;
}

/** The rest of a line, without its quotes. */
export function readName(scanner: Scanner, context: Context): string {
  scanner.peek();
  return decodeText(scanner.restOfLine(), context)
    .trim()
    .replace(/^"(.*)".*$/s, '$1');
}

/** `body` hands over to the reader of the file's numbers, after a header that is always text. */
export function readView(scanner: Scanner, body: (read: (source: Source) => void) => void, context: Context): View {
  const [name = ''] = Array.from({ length: scanner.count(1) }, () => readName(scanner, context));
  for (let k = scanner.count(1); k > 0; k--) scanner.real();
  const [step, width, count, partition = 0] = Array.from({ length: scanner.count(1) }, () => scanner.int());
  if (!(width > 0) || count === undefined)
    throw scanner.error('the header lacks the number of components or of values');
  const numbers = new Float64Array(scanner.checkCount(count, width + 1));
  const values = new Float64Array(count * width);
  body((source) => {
    for (let k = 0; k < count; k++) {
      numbers[k] = source instanceof Cursor ? source.int32() : source.int(true);
      source.reals(values, k * width, width);
    }
  });
  return { name, width, step, partition, numbers, values };
}

/** Makes one view of those that are the partitions of one step. */
export function joinPartitions(views: View[]): View[] {
  const shares = new Map<unknown, View[]>();
  for (const view of views) {
    const key = view.partition > 0 ? JSON.stringify([view.name, view.step, view.width]) : view;
    if (!shares.has(key)) shares.set(key, []);
    shares.get(key)!.push(view);
  }
  return [...shares.values()].map((own) =>
    own.length === 1
      ? own[0]
      : {
          ...own[0],
          numbers: concatenate(own.map(({ numbers }) => numbers)),
          values: concatenate(own.map(({ values }) => values)),
        },
  );
}

/** A view's values in the order of the vertices or cells, if it covers them all. */
export function viewAsField(view: View, numbering: Numbering, rows: number, context: Context): Field | undefined {
  const { name, width, numbers, values: given } = view;
  const covered = new Uint8Array(numbers.length >= rows ? rows : 0);
  const values = new Float64Array(covered.length * width);
  let elsewhere = false;
  for (let k = 0; k < numbers.length && covered.length > 0; k++) {
    const row = numbering.rank(numbers[k]);
    if (row >= 0) covered[row] = 1;
    for (let i = 0; i < width; i++) {
      if (row >= 0) values[row * width + i] = given[k * width + i];
      else elsewhere ||= given[k * width + i] !== 0;
    }
  }
  if (covered.length === 0 || covered.includes(0)) {
    context.warn('not-read', `The view ${quote(name)} is not used: it does not cover all ${rows} vertices or cells.`);
    return undefined;
  }
  if (elsewhere)
    context.warn('not-read', `Of the view ${quote(name)}, only the values on the vertices or cells are used.`);
  return { width, values, tensor: false };
}
