import type * as Types from './library-types.js';
import { adaptOperation } from './operations/adapt.js';
import { convertOperation } from './operations/convert.js';
import { flagOperation } from './operations/flag.js';
import { inspectOperation } from './operations/inspect.js';
import { expose } from './operations/library.js';
import { metricOperation } from './operations/metric.js';
import { recoverOperation } from './operations/recover.js';
import { renderOperation } from './operations/render.js';
import { scoreOperation } from './operations/score.js';
import { transferOperation } from './operations/transfer.js';
import { triangulateOperation } from './operations/triangulate.js';

export type * from './library-types.js';
export type { Warning } from './runtime/context.js';
export { InputError, LimitError } from './errors.js';
export type {
  FlatDataset,
  FlatMesh,
  JsonField,
  JsonMesh,
  JsonRequest,
  NestedDataset,
  NestedMesh,
} from './formats/index.js';
export { OUTPUT_FORMATS } from './formats/index.js';
export type { Settings } from './operations/library.js';
export { encodeMeshFiles, readMesh, writeMesh, type ReadSettings, type Source } from './operations/library-files.js';
export { listMeasures, type MeasureDescription } from './scoring/catalogue.js';

/** The adapted mesh, the fields on it, and a report. */
export const adapt = expose<Types.AdaptOptions, Types.AdaptResult, Types.FlatAdaptResult>(adaptOperation);
/** What a mesh holds: counts, fields, tags, extent and defects. */
export const inspect = expose<Types.InspectOptions, Types.InspectResult, Types.FlatInspectResult>(inspectOperation);
/** Nodal gradients and Hessians, and the curvature of the solution surface. */
export const recover = expose<Types.RecoverOptions, Types.RecoverResult, Types.FlatRecoverResult>(recoverOperation);
/** A nodal metric, its E and F maps, and the size of the mesh that it predicts. */
export const metric = expose<Types.MetricOptions, Types.MetricResult, Types.FlatMetricResult>(metricOperation);
/** Error bounds and quality measures of each cell, with summaries. */
export const score = expose<Types.ScoreOptions, Types.ScoreResult, Types.FlatScoreResult>(scoreOperation);
/** Which cells to refine (1), keep (0) or coarsen (-1). */
export const flag = expose<Types.FlagOptions, Types.FlagResult, Types.FlatFlagResult>(flagOperation);
/** The fields of `mesh`, carried to the mesh `target`. */
export const transfer = expose<Types.TransferOptions, Types.TransferResult, Types.FlatTransferResult>(
  transferOperation,
);
/** A Delaunay mesh of 2D points, with optional segments and holes. */
export const triangulate = expose<Types.TriangulateOptions, Types.TriangulateResult, Types.FlatTriangulateResult>(
  triangulateOperation,
);
/** Checks a request, and gives its mesh and fields back in full. `writeMesh` makes files of them. */
export const convert = expose<Types.ConvertOptions, Types.ConvertResult, Types.FlatConvertResult>(convertOperation);
/** An SVG picture. */
export const render = expose<Types.RenderOptions, Types.RenderResult, Types.FlatRenderResult>(renderOperation);
