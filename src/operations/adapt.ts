import { Type } from '@sinclair/typebox';
import { reshapeAndAdapt } from '../adapt/reshape.js';
import { planReshaping } from './adapt/reshape-plan.js';
import { AdaptOptions, AdaptReport } from './adapt/schema.js';
import { defineOperation } from './operation.js';

export const adaptOperation = defineOperation({
  name: 'adapt',
  summary: 'Adapt a mesh to a solution or a metric, and carry its fields over.',
  options: AdaptOptions,
  extraMeshes: {
    reference: {
      description: 'A finer mesh of the boundary for `boundary: smooth` to follow, so that many cycles do not drift.',
      required: false,
    },
  },
  details: Type.Object({ report: AdaptReport }),
  run(input, options, context) {
    const { report, mesh, fields, cellFields } = reshapeAndAdapt(
      input,
      planReshaping(input, options, context),
      context,
    );
    const details = {
      get report(): AdaptReport {
        return report();
      },
    };
    return { mesh, fields, cellFields, details };
  },
});
