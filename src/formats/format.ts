import type { Context } from '../runtime/context.js';
import type { Dataset, Fields, Mesh } from '../mesh/mesh.js';

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

export interface OutputFile {
  name: string;
  readonly chunks: Uint8Array[];
  /** Where present, gives the same bytes piece by piece, and never holds the whole file. */
  stream?: (sink: (bytes: Uint8Array) => void) => void;
}

export interface FieldSet {
  fields: Fields;
  cellFields: Fields;
}

/** The parts of a dataset that only some formats can hold. */
export type Feature =
  | 'cells'
  | 'cellTags'
  | 'facets'
  | 'edges'
  | 'pointTags'
  | 'cellTagNames'
  | 'facetTagNames'
  | 'edgeTagNames'
  | 'corners'
  | 'ridges'
  | 'required'
  | 'planeZ'
  | 'fields'
  | 'cellFields';

/** One entry of the table of formats. Readers get bytes that are already inflated and, if text, not UTF-16. */
export interface Format {
  name: string;
  description: string;
  /** With the dot. Files are written with the first. */
  extensions: string[];
  mediaType: string;
  /** Set where the format is for values on a mesh that lies in another file. */
  fieldsOnly?: boolean;
  /** What writing leaves out, with a warning. */
  lacks?: Feature[];
  /** Whether the content can only be of this format. */
  recognises?: (bytes: Uint8Array) => boolean;
  /** For formats without a signature: whether the content could be. The extension counts for more. */
  resembles?: (bytes: Uint8Array) => boolean;
  /** Extensions of the files that belong with a file of this format. */
  companions?: string[];
  read?: (file: NamedBytes, context: Context, companions: NamedBytes[]) => Dataset;
  /** Where absent, the fields come from `read`. */
  readFields?: (file: NamedBytes, mesh: Mesh, context: Context) => FieldSet;
  /** The first file is the main one. */
  write?: (dataset: Dataset, baseName: string, context: Context) => OutputFile[];
}

export const noFields = (): FieldSet => ({ fields: new Map(), cellFields: new Map() });
