import type { Context } from '../../runtime/context.js';
import type { Dataset } from '../../mesh/mesh.js';
import type { Format } from '../format.js';
import { headOf } from '../io/text.js';
import { loadModule, unwrap } from '../io/unwrap.js';
import { decodeFields, decodeRequest, REQUEST_MEMBERS } from './decode.js';
import { encodeDataset } from './encode.js';
import { isObject } from './members.js';
import { decodeNpz, encodeNpz, isZip, type Zip } from './npz.js';
import { parseJson } from './parse.js';
import { serialiseJson } from './serialise.js';

export const NPZ_MEDIA_TYPE = 'application/x-npz';

const zip = (): Zip => loadModule('fflate') as Zip;

/** A JSON or .npz body, gzipped or not, as an object for `decodeRequest`. */
export function parseBody(body: Uint8Array, context: Context): unknown {
  const bytes = unwrap(body, context);
  return isZip(bytes) ? decodeNpz(bytes, zip(), context.limits.maxInflatedBytes) : parseJson(bytes, context);
}

/** An answer as an .npz body; the counterpart of `serialiseJson`. */
export const serialiseNpz = (value: object): Uint8Array[] => [encodeNpz(value, zip())];

/** A file may be a request, an answer, or a mesh alone. */
export const asRequest = (value: unknown): unknown =>
  isObject(value) && 'points' in value && !('mesh' in value) ? { mesh: value } : value;

const readers: Pick<Format, 'read' | 'readFields'> = {
  read({ bytes }, context): Dataset {
    const { mesh, fields, cellFields } = decodeRequest(asRequest(parseBody(bytes, context)), context).input;
    return { mesh, fields, cellFields };
  },
  /** Takes a request or an answer, an object of fields, or one bare field. */
  readFields({ bytes }, mesh, context) {
    const value = parseBody(bytes, context);
    if (!isObject(value)) return decodeFields({ fields: { field1: value } }, mesh, context);
    return decodeFields(
      REQUEST_MEMBERS.some((member) => isObject(value[member])) ? value : { fields: value },
      mesh,
      context,
    );
  },
};

const asRows = (dataset: Dataset): object => encodeDataset(dataset, dataset.mesh, 'rows');

export const JSON_FORMATS: Format[] = [
  {
    ...readers,
    name: 'json',
    description: 'JSON, as in a request',
    extensions: ['.json'],
    mediaType: 'application/json',
    recognises: (bytes) => /^\s*[{[]/.test(headOf(bytes)),
    write: (dataset, baseName, context) => [
      { name: `${baseName}.json`, chunks: serialiseJson(asRows(dataset), context) },
    ],
  },
  {
    ...readers,
    name: 'npz',
    description: 'NumPy archive with the members of a request',
    extensions: ['.npz'],
    mediaType: NPZ_MEDIA_TYPE,
    recognises: isZip,
    write: (dataset, baseName) => [{ name: `${baseName}.npz`, chunks: serialiseNpz(asRows(dataset)) }],
  },
];
