// A request that comes as files and text: from a command line, or from a multipart body.
import type { TObject } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { FIELD_SETS } from '../formats/format.js';
import {
  isFlowState,
  linksToOthers,
  namedAmong,
  readFieldFile,
  readMeshFile,
  readReferenceFile,
  readRequestFile,
} from '../formats/index.js';
import type { DecodedRequest, FieldSet, InputFile } from '../formats/index.js';
import type { Dataset, Field } from '../mesh/mesh.js';
import { quote } from '../words.js';
import type { Input, Operation } from './operation.js';
import { optionsFromText, type OptionTexts } from './option-text.js';
import { EXTRA_MESHES, optionsOf } from './run.js';

type Options = Record<string, unknown>;

export interface FilePart {
  role: string;
  name: string;
  /** Called once, when the bytes are needed, so that only one file is in memory at a time. */
  read: () => Uint8Array;
  /** For a file on disk: reads one that it names. Others can only name parts of the same request. */
  linked?: InputFile['linked'];
}

export interface RequestParts {
  files: FilePart[];
  texts: OptionTexts;
  /** Options in JSON. They come before those in the mesh file, and after `texts`. */
  options?: Options;
  /** Set where the one file is the whole of an HTTP body. */
  isBody?: boolean;
}

/** The options that name a field, and may be given a file that holds it. */
export const fieldFileOptions = ({ options }: Operation): string[] =>
  ['metric', 'hessian', 'diffusion', 'errorWeight', 'adjoint'].filter((name) => name in options.properties);

/** The roles that are always files. */
export const fileRoles = ({ extraMeshes = {} }: Operation): string[] => [
  'mesh',
  'solution',
  ...Object.keys(extraMeshes),
];

type Load = (part: FilePart) => InputFile;

/** Reads parts, and lets them find one another by name. Those that were found so are added to `linkedParts`. */
function loaderOf(parts: FilePart[], linkedParts: Set<FilePart>): Load {
  const kept = new Map<FilePart, Uint8Array>();
  const keeps = parts.some(({ name, linked }) => !linked && linksToOthers(name));
  const bytesOf = (part: FilePart): Uint8Array => {
    const bytes = kept.get(part) ?? part.read();
    if (keeps) kept.set(part, bytes);
    return bytes;
  };
  const amongParts = (role: string, reference: string): Uint8Array | undefined => {
    const found =
      namedAmong(
        parts.filter((part) => part.role === role),
        reference,
      ) ?? namedAmong(parts, reference);
    if (!keeps || !found) return undefined;
    linkedParts.add(found);
    return bytesOf(found);
  };
  return (part) => ({
    name: part.name,
    bytes: bytesOf(part),
    linked: part.linked ?? ((reference) => amongParts(part.role, reference)),
  });
}

function addUnderFreeName(input: Dataset, set: (typeof FIELD_SETS)[number], wanted: string, field: Field): string {
  let name = wanted;
  for (let n = 2; input[set].has(name); n++) name = `${wanted}_${n}`;
  input[set].set(name, field);
  return name;
}

interface Solution extends FieldSet {
  /** Of the file. */
  name: string;
}

/** SU2 reads a restart by position, so its columns come before all other fields, and a flow's before an adjoint's. */
function addSolutions(input: Input, own: Solution, solutions: Solution[], context: Context): void {
  const rank = ({ restart, fields }: Solution): number => (!restart ? 2 : isFlowState(fields) ? 0 : 1);
  const sorted = [own, ...solutions].sort((a, b) => rank(a) - rank(b));
  Object.assign(input, { fields: new Map(), cellFields: new Map(), restart: sorted[0].restart });
  for (const solution of sorted) addSolution(input, solution, context);
}

function addSolution(input: Dataset, found: Solution, context: Context): void {
  const renamed = FIELD_SETS.flatMap((set) =>
    [...found[set]].flatMap(([wanted, field]) => {
      const name = addUnderFreeName(input, set, wanted, field);
      return name === wanted ? [] : `${quote(wanted)} is ${quote(name)}`;
    }),
  );
  if (renamed.length === 0) return;
  context.warn('field-renamed', `${quote(found.name)} has names that were taken, so its ${renamed.join(', ')}.`);
}

/**
 * Gives the names of the fields that it takes. All are an adjoint's. Otherwise, of a file with several fields, it takes
 * the one named for the option, or else the first tensor.
 */
function addOptionFields(input: Dataset, file: FilePart, found: FieldSet, context: Context): string[] {
  const all = FIELD_SETS.flatMap((set) => [...found[set]].map(([name, field]) => ({ set, name, field })));
  if (file.role === 'adjoint') return all.map(({ set, name, field }) => addUnderFreeName(input, set, name, field));
  const named = all.length === 1 ? all[0] : all.find(({ name }) => name === file.role);
  const chosen = named ?? all.find(({ field }) => field.tensor);
  const holds = `${quote(file.name)} holds ${all.length} fields`;
  if (!chosen) {
    const advice = `Give it as a solution, and name the field in option "${file.role}".`;
    throw new InputError('ambiguous-field', `${holds} and no tensor. ${advice}`);
  }
  if (all.length > 1) {
    context.warn('fields-unused', `${holds}; ${quote(chosen.name)} is the ${file.role}, and the others are not used.`);
  }
  return [addUnderFreeName(input, chosen.set, file.role, chosen.field)];
}

/** These are how one looks into a request that was saved for another operation. */
const VIEWERS = ['inspect', 'convert', 'render'];

function usableOptions({ properties }: TObject, saved: Options, context: Context): Options {
  const foreign = Object.keys(saved).filter((name) => !Object.hasOwn(properties, name));
  if (foreign.length === 0) return saved;
  context.warn('unused-option', `The file's options ${quote(foreign)} are not this operation's, and are left out.`);
  return Object.fromEntries(Object.entries(saved).filter(([name]) => !foreign.includes(name)));
}

export function readParts(
  operation: Operation,
  parts: RequestParts,
  context: Context,
): DecodedRequest & { input: Input } {
  const filesOf = (wanted: string): FilePart[] => parts.files.filter(({ role }) => role === wanted);
  const schema = optionsOf(operation);
  // A slip in an option should not wait for a large mesh to be read.
  optionsFromText(schema, parts.texts);
  if (filesOf('mesh').length === 0) throw new InputError('missing-mesh', 'The request has no part named "mesh".');

  const linkedParts = new Set<FilePart>();
  const load = loaderOf(parts.files, linkedParts);
  const { input, options } = readRequestFile(filesOf('mesh').map(load), context);
  for (const extra of EXTRA_MESHES) {
    const files = filesOf(extra).map(load);
    if (files.length === 0) continue;
    input[extra] = extra === 'reference' ? readReferenceFile(files, context) : readMeshFile(files, context).mesh;
  }
  /** Files that name others are read first, which shows the parts that are not to be read for themselves. */
  const fieldFilesOf = (role: string): [FilePart, FieldSet][] => {
    const read = (file: FilePart): FieldSet => readFieldFile(load(file), input.mesh, context);
    const early = new Map(filesOf(role).flatMap((file) => (linksToOthers(file.name) ? [[file, read(file)]] : [])));
    return filesOf(role).flatMap((file) => (linkedParts.has(file) ? [] : [[file, early.get(file) ?? read(file)]]));
  };
  const solutions = fieldFilesOf('solution').map(([{ name }, found]) => ({ ...found, name }));
  if (solutions.length > 0) addSolutions(input, { ...input, name: filesOf('mesh')[0].name }, solutions, context);
  const named = fieldFileOptions(operation).flatMap((option) =>
    fieldFilesOf(option)
      .flatMap(([file, found]) => addOptionFields(input, file, found, context))
      .map((name): OptionTexts[number] => [option, name]),
  );
  const isName = (text: string): boolean => input.fields.has(text) || input.cellFields.has(text);
  const typed = optionsFromText(schema, [...parts.texts, ...named], isName);
  const saved = parts.isBody || !VIEWERS.includes(operation.name) ? options : usableOptions(schema, options, context);
  return {
    input: { ...input, optionFields: named.map(([, name]) => name) },
    options: { ...saved, ...parts.options, ...typed },
  };
}
