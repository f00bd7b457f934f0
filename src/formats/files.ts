import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import type { Dataset, Mesh } from '../mesh/mesh.js';
import { quote } from '../words.js';
import { isAirfoilTable, readAirfoil } from './airfoil.js';
import { checkFields, checkMesh, notAMesh, within } from './check.js';
import type { FieldSet, Format, InputFile, NamedBytes, OutputFile, StoredDataset } from './format.js';
import { asBuffer } from './io/text.js';
import { unwrap } from './io/unwrap.js';
import { type DecodedRequest, decodeRequest } from './json/decode.js';
import { asRequest, JSON_FORMATS, parseBody } from './json/index.js';
import { isObject } from './json/members.js';
import { namedAmong } from './links.js';
import { warnOfLosses } from './losses.js';
import { matchSolution } from './match.js';
import { detectFormat, formatNamed, linksToOthers, mayBeTable } from './table.js';

/** The file as its reader takes it. The files that it names are first sought among its companions. */
function unwrapped({ name, bytes, linked }: InputFile, context: Context, companions: NamedBytes[] = []): InputFile {
  return {
    name,
    bytes: unwrap(bytes, context),
    linked(reference) {
      const found = namedAmong(companions, reference)?.bytes ?? linked?.(reference);
      return found && unwrap(found, context);
    },
  };
}

const MAX_WARNINGS = 100;

/** Names the file in errors, and keeps one with countless oddities from flooding the warnings. */
function inFile<T>({ name }: NamedBytes, context: Context, work: (context: Context) => T): T {
  const most = context.warnings.length + MAX_WARNINGS;
  const warn = (code: string, message: string): void =>
    context.warnings.length < most
      ? context.warn(code, message)
      : context.warn('more-warnings', 'Further warnings about the input are left out.');
  return within(name ? quote(name) : 'the file', () => work({ ...context, warn }));
}

/** A file that lacks its format's signature is read all the same. If that fails, it was something else all along. */
function asFormat<T>(format: Format, { name, bytes }: NamedBytes, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const isDamage = error instanceof InputError && /^(truncated-file|malformed-file|invalid-json)$/.test(error.code);
    const startsRight = (format.mayStart ?? format.recognises)?.(bytes) ?? true;
    throw !isDamage || startsRight || mayBeTable(name) ? error : notAMesh(bytes);
  }
}

/** Reads a mesh and the fields that come with it. The first file is the main one; any others are its companions. */
export function readMeshFile(files: InputFile[], context: Context): Dataset {
  const { mesh, fields, cellFields } = readRequestFile(files, context).input;
  return { mesh, fields, cellFields };
}

/** The same for a reference boundary, which may also be a table of an airfoil's points. */
export function readReferenceFile(files: InputFile[], outer: Context): Mesh {
  const table = inFile(files[0], outer, (context) => {
    const { bytes } = unwrapped(files[0], context);
    return files.length === 1 && isAirfoilTable(bytes) ? readAirfoil(bytes) : undefined;
  });
  return table ?? readMeshFile(files, outer).mesh;
}

/** As `readMeshFile`, but a JSON or .npz request also gives its options and other meshes. */
export function readRequestFile(files: InputFile[], outer: Context): DecodedRequest {
  const main = files.find(({ name }) => linksToOthers(name)) ?? files[0];
  const companions = files.filter((file) => file !== main);
  return inFile(main, outer, (context) => {
    const file = unwrapped(main, context, companions);
    const format = detectFormat(file);
    return asFormat(format, file, () => {
      if (JSON_FORMATS.includes(format)) return decodeRequest(asRequest(parseBody(file.bytes, context)), context);
      const beside = companions.map((companion) => unwrapped(companion, context));
      return { input: readAs(format, file, context, beside), options: {} };
    });
  });
}

function readAs(format: Format, file: InputFile, context: Context, companions: NamedBytes[] = []): StoredDataset {
  if (!format.read) throw new InputError('not-a-mesh', `this is a ${format.description}; give it as the solution`);
  const dataset = format.read(file, context, companions);
  checkMesh(dataset.mesh, context);
  checkFields(dataset, dataset.mesh);
  return dataset;
}

/** Reads values on a mesh that is known already, from a solution file or from any mesh file that carries some. */
export function readFieldFile(given: InputFile, mesh: Mesh, outer: Context): FieldSet {
  return inFile(given, outer, (context) => {
    const file = unwrapped(given, context);
    const format = detectFormat(file);
    const found = asFormat(format, file, () => readFieldsAs(format, file, mesh, context));
    if (found.fields.size + found.cellFields.size === 0) throw new InputError('no-fields', 'the file holds no fields');
    checkFields(found, mesh);
    return found;
  });
}

function readFieldsAs(format: Format, file: InputFile, mesh: Mesh, context: Context): FieldSet {
  if (JSON_FORMATS.includes(format) && asBuffer(file.bytes).includes('points')) {
    const request = parseBody(file.bytes, context);
    if (isObject(request) && isObject(request.mesh)) {
      const { mesh: own, fields, cellFields, fieldKinds, cellFieldKinds } = request;
      const { input } = decodeRequest({ mesh: own, fields, cellFields, fieldKinds, cellFieldKinds }, context);
      return matchSolution(input, mesh, context);
    }
  }
  return format.readFields?.(file, mesh, context) ?? matchSolution(readAs(format, file, context), mesh, context);
}

/** Gives one file or several, such as out.mesh and out.sol. The first is the main one. */
export function writeDataset(
  chosen: Format | string,
  dataset: StoredDataset,
  baseName: string,
  context: Context,
): OutputFile[] {
  const format = typeof chosen === 'string' ? formatNamed(chosen) : chosen;
  if (!format.write) throw new InputError('unknown-format', `${format.name} files can be read, but not written`);
  const files = format.write(dataset, baseName, context);
  warnOfLosses(format, dataset, context);
  return files;
}
