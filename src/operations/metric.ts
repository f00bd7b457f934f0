import { Type } from '@sinclair/typebox';
import { tensorWidth } from '../math/symmetric.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { prepare } from '../mesh/prepare.js';
import { eMaps, fMaps } from '../metric/maps.js';
import { withCellFields } from '../recovery/cell-fields.js';
import { nodalField, resolveDiffusion } from '../metric/named-fields.js';
import { checkMetricOptions, metricOptionProperties, metricSettingsOf } from './metric-schema.js';
import { buildMetric } from '../metric/build.js';
import { defineOperation } from './operation.js';

export const metricOperation = defineOperation({
  name: 'metric',
  summary: 'Build a nodal metric from a solution, with its E and F maps and the size of the mesh that it predicts.',
  options: Type.Object(metricOptionProperties, { additionalProperties: false }),
  details: Type.Object({
    predictedVertices: Type.Integer({ description: 'The vertices of a mesh that fits the metric.' }),
    predictedCells: Type.Integer({ description: 'The cells of a mesh that fits the metric.' }),
  }),
  run(input, options, context) {
    const prepared = prepare(input, context);
    const { dim } = prepared.mesh;
    const settings = metricSettingsOf(options);
    checkMetricOptions(settings, dim, context);
    const { metric, predictedVertices, predictedCells, curvature } = buildMetric(prepared, settings, context);
    const tensors = (values: Float64Array): Field =>
      nodalField(values, tensorWidth(dim), true, vertexCount(input.mesh));
    // Several Hessians have no one E map; that of the metric serves them all.
    const shape = curvature?.hessians.length === 1 ? curvature.hessians[0] : metric;
    const fields = new Map([
      ['metric', tensors(metric)],
      ['eMap', tensors(eMaps(dim, shape))],
    ]);
    if (options.diffusion !== undefined) {
      const available = withCellFields(prepared, options, context);
      const diffusion = resolveDiffusion(dim, available, options.diffusion, vertexCount(prepared.mesh));
      fields.set('fMap', tensors(fMaps(dim, diffusion)));
    }
    return { fields, details: { predictedVertices, predictedCells } };
  },
});
