// An XDMF file is XML that describes grids. Their numbers stand in it, or in HDF5 or raw binary files that it names.
import type { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { within } from '../check.js';
import type { InputFile } from '../format.js';
import { Hdf5File } from '../hdf5/file.js';
import { Cursor } from '../io/cursor.js';
import { type Numbers, type NumberType, typedNumbers } from '../io/numbers.js';
import { Scanner } from '../io/scanner.js';
import { reals } from '../io/table.js';
import { decodeText } from '../io/text.js';
import { errorAt, parseMarkup, type XmlElement } from '../io/xml.js';
import { linkedFile } from '../links.js';
import { select } from './xpath.js';

export interface Item {
  values: Numbers;
  shape: number[];
  integral: boolean;
}

/** References that lead further than this run in a circle. */
const MOST_REFERENCES = 8;
const NUMBER_TYPES: Record<string, string | undefined> = { float: 'f', int: 'i', uint: 'u', char: 'i', uchar: 'u' };

export class XdmfDocument {
  readonly root: XmlElement;
  private readonly file: InputFile;
  private readonly context: Context;
  private readonly heavy: Map<string, Hdf5File>;
  private readonly items = new Map<XmlElement, Item>();

  /** `heavy` has the HDF5 files that are open, which the caller must close. */
  constructor(file: InputFile, heavy: Map<string, Hdf5File>, context: Context) {
    [this.file, this.heavy, this.context] = [file, heavy, context];
    this.root = parseMarkup(file.bytes, context);
  }

  error({ at }: XmlElement, problem: string, code?: string): InputError {
    return errorAt(this.file.bytes, at, problem, code);
  }

  /** The children of a name, with those that an XInclude brings in from elsewhere in the file. */
  children(parent: XmlElement, name: string): XmlElement[] {
    const all = parent.children.flatMap((child) => {
      if (child.name !== 'xi:include') return child;
      const { href, xpointer = '' } = child.attributes;
      const found = href ? [] : select(this.root, xpointer.replace(/^\s*xpointer\((.*)\)\s*$/s, '$1'));
      if (found.length > 0) return found;
      throw this.error(
        child,
        `the XInclude of ${quote(href ?? xpointer)} finds nothing in this file`,
        'unsupported-content',
      );
    });
    return all
      .map((child) => (child.name === name ? this.followed(child) : child))
      .filter((child) => child.name === name);
  }

  /** The numbers of the only DataItem of an element, or of its `index`th. */
  item(parent: XmlElement, index = 0): Item {
    const element = this.children(parent, 'DataItem').at(index);
    if (!element) throw this.error(parent, `<${parent.name}> lacks its DataItem`);
    if (!this.items.has(element)) this.items.set(element, this.read(element));
    return this.items.get(element)!;
  }

  private followed(start: XmlElement): XmlElement {
    let element = start;
    for (let steps = 0; element.attributes.Reference !== undefined; steps++) {
      const { Reference } = element.attributes;
      const path = Reference === 'XML' ? this.textOf(element) : Reference;
      const [found] = steps < MOST_REFERENCES ? select(this.root, path) : [];
      if (!found) throw this.error(element, `the reference ${quote(path)} leads nowhere`);
      element = found;
    }
    return element;
  }

  private textOf({ text, cdata = '' }: XmlElement): string {
    if (!text) return cdata.trim();
    // The text of a DataItem has not passed the XML parser, and may hold entities.
    const wrapped = `<a>${decodeText(this.file.bytes.subarray(...text), this.context)}</a>`;
    return parseMarkup(Buffer.from(wrapped), this.context).cdata?.trim() ?? '';
  }

  private read(element: XmlElement): Item {
    const { ItemType = 'Uniform', Format = 'XML', Dimensions = '', Precision, Endian, Seek = '0' } = element.attributes;
    const { NumberType, DataType = NumberType ?? 'Float' } = element.attributes;
    if (!/^uniform$/i.test(ItemType) || !/^(xml|hdf|binary)$/i.test(Format)) {
      throw this.error(
        element,
        `a DataItem of ${quote(`${ItemType} ${Format}`)} is not supported`,
        'unsupported-content',
      );
    }
    if (/^hdf$/i.test(Format)) return this.readHdf5(element);
    const shape = Dimensions.trim().split(/\s+/).map(Number);
    const count = shape.reduce((product, size) => product * size);
    const letter = NUMBER_TYPES[DataType.toLowerCase()];
    const type = `${letter}${/char/i.test(DataType) ? 1 : (Precision ?? 4)}`;
    if (!Dimensions || !/^([iu][1248]|f[48])$/.test(type) || !shape.every((size) => size === size >>> 0)) {
      throw this.error(element, 'the DataItem has no sound Dimensions, NumberType and Precision');
    }
    const integral = letter !== 'f';
    if (/^xml$/i.test(Format)) return { values: this.readText(element, count), shape, integral };
    const name = this.textOf(element);
    const cursor = new Cursor(linkedFile(this.file, name));
    const bytes = within(quote(name), () => (cursor.advance(Number(Seek)), cursor.take(count * Number(type[1]))));
    return { values: typedNumbers(bytes, type as NumberType, !/^big$/i.test(Endian ?? '')), shape, integral };
  }

  private readText(element: XmlElement, count: number): Float64Array {
    const [from, to] = element.text ?? [element.at, element.at];
    const scanner = Object.assign(new Scanner(this.file.bytes.subarray(0, to)), { at: from, section: 'DataItem' });
    const values = new Float64Array(scanner.checkCount(count, 1));
    scanner.table(count, [reals(values, 1)]);
    if (!scanner.atEnd()) throw scanner.error(`it has more than ${count} numbers`);
    return values;
  }

  private readHdf5(element: XmlElement): Item {
    const [, name, path] = /^((?:[a-z]:[/\\])?.*?):(.*)$/is.exec(this.textOf(element)) ?? [];
    if (!name) throw this.error(element, 'a DataItem in HDF5 must say FILE:/DATASET');
    const bytes = this.heavy.has(name) ? undefined : linkedFile(this.file, name);
    return within(quote(name), () => {
      if (bytes) this.heavy.set(name, new Hdf5File(bytes, this.context));
      return this.heavy.get(name)!.read(path.replace(/^\/*/, '/'));
    });
  }
}
