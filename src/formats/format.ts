import type { Context } from '../runtime/context.js';
import type { Dataset, Fields, Mesh } from '../mesh/mesh.js';

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

/** A file that is being read. */
export interface InputFile extends NamedBytes {
  /** Gives a file that this one names, if it is to be had. The service looks only among the parts of the request. */
  linked?: (reference: string) => Uint8Array | undefined;
}

/** How an SU2 restart is stored. */
export type RestartForm = 'text' | 'binary';

/** `restart` is set where the fields came in an SU2 restart, whose columns must keep their places. */
export interface StoredDataset extends Dataset {
  restart?: RestartForm;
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
  restart?: RestartForm;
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
  | 'cellGroups'
  | 'facetGroups'
  | 'edgeGroups'
  | 'pointGroups'
  | 'nodeSets'
  | 'periodicLinks'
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
  /** What it holds of this dataset all the same. */
  holds?: (dataset: Dataset) => Feature[];
  /** The `format` of the mesh's `sections` that it writes back. */
  sections?: string;
  /** Whether the content can only be of this format. */
  recognises?: (bytes: Uint8Array) => boolean;
  /** For formats without a signature: whether the content could be. The extension counts for more. */
  resembles?: (bytes: Uint8Array) => boolean;
  /** For those too: whether a file that cannot be read may be a damaged one of this format, and not something else. */
  mayStart?: (bytes: Uint8Array) => boolean;
  /** Extensions of the files that belong with a file of this format. */
  companions?: string[];
  /** Set where a file may name others, which hold some of its data. */
  links?: boolean;
  read?: (file: InputFile, context: Context, companions: NamedBytes[]) => StoredDataset;
  /** Where absent, the fields come from `read`. */
  readFields?: (file: InputFile, mesh: Mesh, context: Context) => FieldSet;
  /** The first file is the main one. */
  write?: (dataset: StoredDataset, baseName: string, context: Context) => OutputFile[];
}

export const noFields = (): FieldSet => ({ fields: new Map(), cellFields: new Map() });

export const FIELD_SETS = ['fields', 'cellFields'] as const;
