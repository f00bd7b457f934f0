import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { type Dataset, type Mesh, vertexCount } from '../mesh/mesh.js';
import { quote } from '../words.js';
import { checkFields, checkMesh, within } from './check.js';
import type { FieldSet, Format, NamedBytes, OutputFile } from './format.js';
import { unwrap } from './io/unwrap.js';
import { type DecodedRequest, decodeRequest } from './json/decode.js';
import { asRequest, JSON_FORMATS, parseBody } from './json/index.js';
import { warnOfLosses } from './losses.js';
import { storedPoints } from './parts.js';
import { warnIfMoved } from './same-points.js';
import { detectFormat, formatNamed } from './table.js';

const unwrapped = ({ name, bytes }: NamedBytes, context: Context): NamedBytes => ({
  name,
  bytes: unwrap(bytes, context),
});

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

/** Reads a mesh and the fields that come with it. The first file is the main one; any others are its companions. */
export function readMeshFile(files: NamedBytes[], context: Context): Dataset {
  const { mesh, fields, cellFields } = readRequestFile(files, context).input;
  return { mesh, fields, cellFields };
}

/** The same, but a JSON or .npz request also gives its options and other meshes. */
export function readRequestFile([main, ...companions]: NamedBytes[], outer: Context): DecodedRequest {
  return inFile(main, outer, (context) => {
    const file = unwrapped(main, context);
    const format = detectFormat(file);
    if (JSON_FORMATS.includes(format)) return decodeRequest(asRequest(parseBody(file.bytes, context)), context);
    const input = readAs(
      format,
      file,
      context,
      companions.map((companion) => unwrapped(companion, context)),
    );
    return { input, options: {} };
  });
}

function readAs(format: Format, file: NamedBytes, context: Context, companions: NamedBytes[] = []): Dataset {
  if (!format.read) throw new InputError('not-a-mesh', `this is a ${format.description}; give it as the solution`);
  const dataset = format.read(file, context, companions);
  checkMesh(dataset.mesh, context);
  checkFields(dataset, dataset.mesh);
  return dataset;
}

/** Reads values on a mesh that is known already, from a solution file or from any mesh file that carries some. */
export function readFieldFile(given: NamedBytes, mesh: Mesh, outer: Context): FieldSet {
  return inFile(given, outer, (context) => {
    const file = unwrapped(given, context);
    const format = detectFormat(file);
    const found =
      format.readFields?.(file, mesh, context) ?? fieldsOfOther(readAs(format, file, context), mesh, context);
    if (found.fields.size + found.cellFields.size === 0) throw new InputError('no-fields', 'the file holds no fields');
    checkFields(found, mesh);
    return found;
  });
}

function fieldsOfOther({ mesh: other, fields, cellFields }: Dataset, mesh: Mesh, context: Context): FieldSet {
  if (vertexCount(other) === vertexCount(mesh)) warnIfMoved(storedPoints(other, 3), 3, mesh, context);
  return { fields, cellFields };
}

/** Gives one file or several, such as out.mesh and out.sol. The first is the main one. */
export function writeDataset(
  chosen: Format | string,
  dataset: Dataset,
  baseName: string,
  context: Context,
): OutputFile[] {
  const format = typeof chosen === 'string' ? formatNamed(chosen) : chosen;
  if (!format.write) throw new InputError('unknown-format', `${format.name} files can be read, but not written`);
  const files = format.write(dataset, baseName, context);
  warnOfLosses(format, dataset, context);
  return files;
}
