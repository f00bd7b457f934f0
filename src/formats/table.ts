import { InputError } from '../errors.js';
import { nearestName, quote } from '../words.js';
import { ABAQUS_FORMAT } from './abaqus/index.js';
import { CSV_FORMAT } from './csv/index.js';
import { EXODUS_FORMAT } from './exodus/index.js';
import type { Format, NamedBytes } from './format.js';
import { FREEFEM_FORMAT } from './freefem.js';
import { GMSH_FORMATS } from './gmsh/index.js';
import { IMAGE_FORMATS } from './image/index.js';
import { JSON_FORMATS } from './json/index.js';
import { MEDIT_FORMATS } from './medit/index.js';
import { OUTPUT_FORMATS } from './names.js';
import { SU2_FORMATS } from './su2/index.js';
import { OBJ_FORMAT } from './surface/obj.js';
import { PLY_FORMATS } from './surface/ply.js';
import { STL_FORMATS } from './surface/stl.js';
import { TRIANGLE_FORMAT } from './triangle/index.js';
import { UGRID_FORMATS } from './ugrid/index.js';
import { VTK_FORMATS } from './vtk/index.js';
import { XDMF_FORMAT } from './xdmf/index.js';

/** Every format. Where several share an extension, the first is the one written. */
export const FORMATS: readonly Format[] = [
  ...JSON_FORMATS,
  ...MEDIT_FORMATS,
  ...GMSH_FORMATS,
  ...VTK_FORMATS,
  ...SU2_FORMATS,
  FREEFEM_FORMAT,
  TRIANGLE_FORMAT,
  XDMF_FORMAT,
  EXODUS_FORMAT,
  ABAQUS_FORMAT,
  ...UGRID_FORMATS,
  ...STL_FORMATS,
  OBJ_FORMAT,
  ...PLY_FORMATS,
  CSV_FORMAT,
  ...IMAGE_FORMATS,
];

/** Splits "dir/wing.su2.gz" into "dir/wing", ".su2" and ".gz". UGRID's extensions have two parts. */
export function splitFileName(name: string): { base: string; extension: string; gzip: string } {
  const gzip = /\.gz$/i.exec(name)?.[0] ?? '';
  const rest = name.slice(0, name.length - gzip.length);
  const extension = /\.l?[br][48]l?\.ugrid$|\.[^./\\]*$/i.exec(rest)?.[0] ?? '';
  return { base: rest.slice(0, rest.length - extension.length), extension, gzip };
}

function formatsOfFileName(name: string): Format[] {
  const extension = splitFileName(name).extension.toLowerCase();
  return FORMATS.filter(({ extensions }) => extensions.includes(extension));
}

/** The format that a file of this name is written in, if its extension is known. */
export const formatOfFileName = (name: string): Format | undefined =>
  formatsOfFileName(name).find(({ write }) => write);

/** Whether a file of this name may name others. */
export const linksToOthers = (name: string): boolean => formatsOfFileName(name).some(({ links }) => links);

/** Tables have no signature, and share an extension with SU2's binary restarts. */
export const mayBeTable = (name: string): boolean => formatsOfFileName(name).includes(CSV_FORMAT);

/** A format to write, by its name or an extension. */
export function formatNamed(name: string): Format {
  const wanted = name.toLowerCase().replace(/^\./, '');
  const format = FORMATS.find((each) => each.name === wanted && each.write) ?? formatOfFileName(`.${wanted}`);
  if (format) return format;
  const near = nearestName(wanted, OUTPUT_FORMATS);
  const advice = `${near ? `did you mean ${quote(near)}? The` : 'the'} formats are ${OUTPUT_FORMATS.join(', ')}`;
  throw new InputError('unknown-format', `${quote(name)} is not a format that can be written; ${advice}`);
}

/** Content decides. The extension only breaks ties, and stands in where the content tells nothing. */
export function detectFormat({ name, bytes }: NamedBytes): Format {
  if (bytes.every((byte) => byte <= 32)) throw new InputError('empty-file', 'the file is empty');
  const named = formatsOfFileName(name);
  const format =
    [...named, ...FORMATS].find(({ recognises }) => recognises?.(bytes)) ??
    named.find(({ resembles }) => resembles?.(bytes)) ??
    FORMATS.find(({ resembles }) => !named.some((each) => each.resembles) && resembles?.(bytes)) ??
    named[0];
  if (format) return format;
  const known = [...new Set(FORMATS.flatMap(({ extensions }) => extensions))].join(' ');
  throw new InputError('unknown-format', `neither its content nor its name is that of a known format (${known})`);
}

/** The files that may lie beside this one and belong to it. Pass those that exist to `readMeshFile`. */
export function companionNames(name: string): string[] {
  const { base, gzip } = splitFileName(name);
  const extensions = formatsOfFileName(name).flatMap(({ companions = [] }) => companions);
  return extensions.map((extension) => base + extension + gzip).filter((companion) => companion !== name);
}
