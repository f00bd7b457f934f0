import type { PeriodicLink } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { Cursor } from '../io/cursor.js';
import { Scanner } from '../io/scanner.js';
import type { Source } from '../io/source.js';
import { quoteAll } from '../io/text.js';
import { type Note, readNotes } from '../notes.js';
import { Contents } from './contents.js';
import { readName, readView, type View } from './data.js';
import { readPeriodic } from './periodic.js';
import { mergeCopies, readElements2, readNodes2, readParametricNodes2 } from './read2.js';
import { noEntities, readElements4, readEntities, readNodes4, tagByEntities } from './read4.js';

const SKIPPED_QUIETLY = /^(comments|interpolationscheme|ghostelements|parametrizations)$/;

/** Reads all sections of a file. Afterwards the elements in `contents` have their final tags. */
export class Sections {
  readonly contents = new Contents();
  readonly nodeViews: View[] = [];
  readonly elementViews: View[] = [];
  notes: Note[] = [];
  periodicLinks: PeriodicLink[] = [];
  /** The mesh, while it is being read a second time. */
  private repeated?: Contents;
  private readonly entities = noEntities();
  private elementary?: Int32Array[];
  private hasElements = false;
  private version = 0;
  private cursor?: Cursor;
  private readonly scanner: Scanner;
  private readonly context: Context;

  constructor(bytes: Uint8Array, context: Context) {
    this.scanner = new Scanner(bytes, '#');
    this.context = context;
  }

  readAll(): this {
    const { scanner, contents, context } = this;
    const skipped = new Set<string>();
    while (!scanner.atEnd()) {
      if (!scanner.peekWord().startsWith('$')) throw scanner.unexpected('a section, such as $Nodes');
      const title = scanner.word();
      const [name, end] = [title.slice(1).toLowerCase(), `$End${title.slice(1)}`];
      scanner.section = title.slice(0, 40);
      if (!this.readSection(name)) {
        if (!SKIPPED_QUIETLY.test(name)) skipped.add(title);
        const start = scanner.at;
        if (!scanner.seek(end) && !scanner.seek('$END') && !scanner.seek('$end')) throw scanner.cutOff(end);
        if (name === 'comments') this.notes = this.notes.concat(readNotes(scanner.bytes.subarray(start, scanner.at)));
      }
      if (scanner.peekWord().toLowerCase() !== end.toLowerCase()) throw scanner.unexpected(end);
      scanner.skipWord();
    }
    if (contents.draft.points && !this.hasElements) throw scanner.cutOff('$Elements');
    if (skipped.size > 0) context.warn('not-read', `These Gmsh sections are not used: ${quoteAll(skipped)}.`);
    return this;
  }

  /** To Gmsh, the sign of a physical number is an orientation, unless the numbers are `literal`. */
  assignTags(literal: boolean): void {
    const { contents, elementary, context } = this;
    const { draft } = contents;
    const asGroup = literal ? (physical: number): number => physical : Math.abs;
    contents.hasGroups ||= literal;
    for (let dim = 1; dim <= 3; dim++) {
      const { tags, count } = draft.lists[dim];
      if (!elementary) tagByEntities(contents, dim, this.entities, asGroup, context);
      else if (!contents.hasGroups) tags.set(elementary[dim].subarray(0, count));
      else {
        for (let e = 0; e < count; e++) if (tags[e] < 0) tags[e] = asGroup(tags[e]);
        mergeCopies(contents, dim, elementary[dim], context);
      }
    }
    for (const [vertex, physical] of contents.points) draft.tagPoint(vertex, asGroup(physical));
    const names = draft.names.flatMap((each) => [...each.values()]);
    if (contents.hasGroups || names.length === 0) return;
    for (const each of draft.names) each.clear();
    const cause = 'No element is in a physical group, as when version 2.2 is saved with -save_all';
    context.warn('not-read', `${cause}. The tags are the entities, and these names are not used: ${quoteAll(names)}.`);
  }

  private readSection(name: string): boolean {
    const { scanner, context } = this;
    if (name === 'comments') return false;
    if (name === 'meshformat') this.readFormat();
    else if (this.version === 0) throw scanner.error('$MeshFormat must come first; version 1 is not supported');
    else if (name === 'physicalnames') this.readNames();
    else if (name === 'nodedata' || name === 'elementdata') {
      const views = name === 'nodedata' ? this.nodeViews : this.elementViews;
      views.push(readView(scanner, (read) => this.body(read), context));
    } else if (name === 'elements') this.readElements();
    else if (name === 'nodes' || (name === 'parametricnodes' && this.version === 2)) this.readNodes(name !== 'nodes');
    else if (name === 'periodic') {
      // Version 2 has this section in text, in a binary file too.
      if (this.version === 2) this.periodicLinks = readPeriodic(scanner, 2, this.contents);
      else this.body((source) => (this.periodicLinks = readPeriodic(source, 4, this.contents)));
    } else if (this.version === 4 && /^(partitioned)?entities$/.test(name)) {
      this.body((source) => readEntities(source, this.hasElements ? noEntities() : this.entities, name !== 'entities'));
    } else return false;
    return true;
  }

  /** Gmsh writes the mesh again with each view that it appends to a file. */
  private readNodes(parametric: boolean): void {
    const { scanner } = this;
    const contents = this.hasElements ? (this.repeated = new Contents()) : this.contents;
    if (this.version === 4) this.body((source) => readNodes4(source, contents));
    else {
      const count = scanner.int();
      this.body((source) => (parametric ? readParametricNodes2 : readNodes2)(source, count, contents));
    }
    if (contents === this.contents || (this.contents.draft.points && this.contents.holdsNodesOf(contents))) return;
    throw scanner.error(
      'a second mesh follows, with other nodes; give each as a file of its own',
      'unsupported-content',
    );
  }

  private readElements(): void {
    const { scanner, repeated } = this;
    if (this.hasElements && !repeated) throw scanner.error('the section appears twice');
    const contents = repeated ?? this.contents;
    [this.hasElements, this.repeated] = [true, undefined];
    if (this.version === 4)
      this.body((source) => readElements4(source, contents, repeated ? noEntities() : this.entities));
    else {
      const count = scanner.int();
      let elementary: Int32Array[] | undefined;
      this.body((source) => (elementary = readElements2(source, count, contents)));
      this.elementary ??= elementary;
    }
    if (repeated?.draft.lists.some(({ count }, dim) => count > this.contents.draft.lists[dim].count)) {
      throw scanner.error(
        'a second mesh follows, with more elements; give each as a file of its own',
        'unsupported-content',
      );
    }
  }

  private readFormat(): void {
    const { scanner } = this;
    const [version, binary, size] = [scanner.real(), scanner.int(), scanner.int()];
    if (!(version >= 2 && version < 3) && version !== 4.1) {
      throw scanner.error(`version ${version} is not supported; save the mesh as 4.1 or 2.2`, 'unsupported-version');
    }
    this.version = Math.floor(version);
    this.cursor = undefined;
    if (binary === 0) return;
    if (size !== 4 && size !== 8) throw scanner.error(`the data size is ${size}, not 4 or 8`);
    const cursor = (this.cursor = new Cursor(scanner.bytes));
    if (this.version === 4) cursor.intBytes = size;
    else cursor.realBytes = size;
    this.body(() => {
      cursor.littleEndian = cursor.bytes[cursor.at] === 1;
      if (cursor.int32() !== 1) throw cursor.error('the mark of the byte order is not 1');
    });
  }

  private readNames(): void {
    const { scanner } = this;
    for (let k = scanner.count(3); k > 0; k--) {
      const [dim, tag] = [scanner.int(), scanner.int()];
      this.contents.draft.names[dim]?.set(tag, readName(scanner, this.context));
    }
  }

  /** Runs a reader on the numbers that follow, text or binary. */
  private body(read: (source: Source) => unknown): void {
    const { scanner, cursor } = this;
    if (!cursor) return void read(scanner);
    scanner.skipLine();
    Object.assign(cursor, { at: scanner.at, section: scanner.section });
    read(cursor);
    scanner.at = cursor.at;
  }
}
