import type { Warning } from '../runtime/context.js';
import { decodeRequest, encodeDataset, writeDataset } from '../formats/index.js';
import type { FlatDataset, JsonRequest, NamedBytes, NestedDataset } from '../formats/index.js';
import type { Team } from '../runtime/tasks.js';
import { convertOperation } from './convert.js';
import { formatOfPath, linkedPath, placeFiles, readBytes, withCompanions } from './disk.js';
import { libraryContext, owned, type Settings } from './library.js';
import { writeTogether } from './output-files.js';
import { readParts, type FilePart } from './parts.js';

/** A path, or the name and content of a file that is in memory. */
export type Source = string | NamedBytes;

export interface ReadSettings extends Settings {
  /** Files with fields on the mesh. */
  solution?: Source | Source[];
  /** Gives nested plain arrays, in place of flat typed ones. */
  nested?: boolean;
}

function partOf(role: string, source: Source, team: Team): FilePart {
  if (typeof source !== 'string') return { role, name: source.name, read: () => source.bytes };
  const linked = (reference: string): Uint8Array | undefined => {
    const path = linkedPath(source, reference);
    return path === undefined ? undefined : readBytes(path, team);
  };
  return { role, name: source, read: () => readBytes(source, team), linked };
}

/** Reads a mesh in any format, with its fields. The result is a request that lacks only its options. */
export function readMesh(
  source: Source | Source[],
  settings: ReadSettings & { nested: true },
): NestedDataset & { warnings: Warning[] };
export function readMesh(
  source: Source | Source[],
  settings?: ReadSettings & { nested?: false },
): FlatDataset & { warnings: Warning[] };
export function readMesh(source: Source | Source[], { solution = [], nested, ...settings }: ReadSettings = {}): object {
  const context = libraryContext(settings);
  const meshes = typeof source === 'string' ? withCompanions([source]) : [source].flat();
  const files = [
    ...meshes.map((each) => partOf('mesh', each, context)),
    ...[solution].flat().map((each) => partOf('solution', each, context)),
  ];
  const { input } = readParts(convertOperation, { files, texts: [] }, context);
  const dataset = nested ? encodeDataset(input, input.mesh, 'nested') : owned(encodeDataset(input, input.mesh, 'flat'));
  return { ...dataset, warnings: context.warnings };
}

type Writable = Pick<JsonRequest, 'mesh' | 'fields' | 'cellFields' | 'fieldKinds' | 'cellFieldKinds'>;

/** Takes only the dataset, so that any answer will do. */
const datasetMembers = ({ mesh, fields, cellFields, fieldKinds, cellFieldKinds }: Writable): Writable => ({
  mesh,
  fields,
  cellFields,
  fieldKinds,
  cellFieldKinds,
});

/** The files of a mesh and its fields in a format, in memory. The first is the main one. */
export function encodeMeshFiles(
  data: Writable,
  format: string,
  baseName = 'out',
): { files: NamedBytes[]; warnings: Warning[] } {
  const context = libraryContext();
  const files = writeDataset(format, decodeRequest(datasetMembers(data), context).input, baseName, context);
  return {
    files: files.map(({ name, chunks }) => ({ name, bytes: Buffer.concat(chunks) })),
    warnings: context.warnings,
  };
}

/** Writes a mesh and its fields in the format of the path's extension. Some formats take several files. */
export function writeMesh(
  path: string,
  data: Writable,
  { format = formatOfPath(path), ...settings }: Settings & { format?: string } = {},
): { paths: string[]; warnings: Warning[] } {
  const context = libraryContext(settings);
  const { input } = decodeRequest(datasetMembers(data), context);
  const files = placeFiles(path, (baseName) => writeDataset(format, input, baseName, context));
  writeTogether(files);
  return { paths: files.map((file) => file.path), warnings: context.warnings };
}
