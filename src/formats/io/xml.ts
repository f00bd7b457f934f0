import type * as Saxes from 'saxes';
import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { lineAt } from './scanner.js';
import { asBuffer, decodeText } from './text.js';
import { loadModule } from './unwrap.js';

export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  /** Where its opening tag ends. */
  at: number;
  /** The offsets between which the text of an array lies. */
  text?: [number, number];
  /** The text of any other element. */
  cdata?: string;
}

const MAX_DEPTH = 16;
const MAX_ELEMENTS = 1_000_000;
const MAX_MARKUP_MB = 128;
/** VTK's and XDMF's elements that hold numbers. */
const ARRAYS = ['DataArray', 'DataItem'];
const [LESS, GREATER] = [60, 62];

export const errorAt = (bytes: Uint8Array, at: number, problem: string, code = 'malformed-file'): InputError =>
  new InputError(code, `line ${lineAt(bytes, at)}: ${problem}`);

/** The XML parser sees only the markup: the text of arrays stays in the bytes, and AppendedData ends the walk. */
export function parseMarkup(bytes: Uint8Array, context: Context): XmlElement {
  const { SaxesParser } = loadModule('saxes') as typeof Saxes;
  const parser = new SaxesParser<{ position: false; xmlns: false }>({ position: false, xmlns: false });
  const buffer = asBuffer(bytes);
  const open: XmlElement[] = [{ name: '', attributes: {}, children: [], at: 0 }];
  let at = Math.max(0, buffer.indexOf(LESS));
  let [elements, markup] = [0, 0];
  /** Where the last tag or comment ended: a > may also stand inside one. */
  let tagEnd = -1;
  parser.on('error', ({ message }) => {
    throw errorAt(bytes, at, `the XML is not well formed: ${message.slice(0, 200)}`);
  });
  // XDMF files name a DTD, which is never read.
  parser.on('doctype', (text) => {
    if (/<!ENTITY/i.test(text)) throw errorAt(bytes, at, 'a DOCTYPE that declares entities is not allowed');
  });
  parser.on('cdata', (text) => (open[open.length - 1].cdata = text));
  parser.on('text', (text) => text.trim() && (open[open.length - 1].cdata ??= text));
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_DEPTH) throw errorAt(bytes, at, `elements are nested more than ${MAX_DEPTH} deep`);
    if (++elements > MAX_ELEMENTS) throw errorAt(bytes, at, `there are more than ${MAX_ELEMENTS} elements`);
    const element = { name, attributes, children: [], at };
    open[open.length - 1].children.push(element);
    open.push(element);
    tagEnd = at;
  });
  parser.on('closetag', () => {
    open.pop();
    tagEnd = at;
  });
  parser.on('comment', () => (tagEnd = at));
  for (let top = open[0]; top.name !== 'AppendedData' && (open.length > 1 || elements === 0);) {
    const [from, close] = [at, buffer.indexOf(GREATER, at)];
    if (close < 0)
      throw errorAt(
        bytes,
        bytes.length,
        `the file ends inside <${top.name.slice(0, 40)}>; it is cut off`,
        'truncated-file',
      );
    at = close + 1;
    if ((markup += at - from) > MAX_MARKUP_MB << 20)
      throw errorAt(bytes, from, `there is more than ${MAX_MARKUP_MB} MB of markup`);
    parser.write(decodeText(bytes.subarray(from, at), context));
    top = open[open.length - 1];
    if (tagEnd !== at || !ARRAYS.includes(top.name)) continue;
    const next = buffer.indexOf(LESS, at);
    const end = next < 0 ? bytes.length : next;
    if (!top.text && bytes.subarray(at, end).some((byte) => byte > 32)) top.text = [at, end];
    at = end;
  }
  return open[0].children[0];
}

export const childrenNamed = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => child.name === name) ?? [];
