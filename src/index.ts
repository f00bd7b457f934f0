import { convertOperation } from './operations/convert.js';
import { exposing } from './operations/library.js';
import { metricOperation } from './operations/metric.js';
import { recoverOperation } from './operations/recover.js';
import { renderOperation } from './operations/render.js';
import { transferOperation } from './operations/transfer.js';

export type { Warning } from './context.js';
export { InputError, LimitError } from './errors.js';
export type { FlatDataset, FlatMesh, JsonField, JsonMesh, NestedDataset, NestedMesh } from './formats/index.js';
export { OUTPUT_FORMATS } from './formats/index.js';
export type { Settings } from './operations/library.js';
export { encodeMeshFiles, readMesh, writeMesh, type ReadSettings, type Source } from './operations/library-files.js';

/** Nodal gradients and Hessians, and the curvature of the solution surface. */
export const recover = exposing<'fields'>()(recoverOperation);
/** A nodal metric, its E and F maps, and the size of the mesh that it predicts. */
export const metric = exposing<'fields'>()(metricOperation);
/** The fields of `mesh`, carried to the mesh `target`. */
export const transfer = exposing<'mesh' | 'fields' | 'cellFields'>()(transferOperation);
/** Checks a request, and gives its mesh and fields back in full. `writeMesh` makes files of them. */
export const convert = exposing<'mesh' | 'fields' | 'cellFields'>()(convertOperation);
/** An SVG picture. */
export const render = exposing<never, { svg: string }>()(renderOperation);
