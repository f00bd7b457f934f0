import { Type, type TObject } from '@sinclair/typebox';
import type { Context, Warning } from '../runtime/context.js';
import { InputError } from '../errors.js';
import type { DecodedRequest } from '../formats/index.js';
import type { Mesh } from '../mesh/mesh.js';
import type { ExtraMesh, Input, Operation, Outcome } from './operation.js';
import { checkOptions } from './options.js';

export const EXTRA_MESHES: readonly ExtraMesh[] = ['target', 'reference'];

const timeBudget = Type.Number({
  exclusiveMinimum: 0,
  description: 'Seconds after which remeshing stops, and gives the best valid mesh so far with a warning.',
});

/** The operation's own options, and the one that all share. */
export const optionsOf = ({ options }: Operation): TObject =>
  Type.Object({ ...options.properties, timeBudget: Type.Optional(timeBudget) }, { additionalProperties: false });

export interface Result extends Outcome {
  /** The mesh that the fields lie on. */
  on: Mesh;
  restart?: Input['restart'];
  warnings: Warning[];
}

function checkExtraMeshes({ name, extraMeshes = {} }: Operation, input: Input): void {
  for (const extra of EXTRA_MESHES) {
    const wanted = extraMeshes[extra];
    if (input[extra] && !wanted) throw new InputError('unknown-member', `${name} takes no "${extra}" mesh.`);
    if (!input[extra] && wanted?.required) {
      throw new InputError('missing-mesh', `${name} needs a "${extra}" mesh. ${wanted.description}`);
    }
  }
}

/** Refuses what the operation cannot take. Returns the computation, so that a caller can tell the two apart. */
export function planRun(
  operation: Operation,
  { input, options: given }: DecodedRequest,
  context: Context,
): () => Result {
  const { timeBudget: seconds = Infinity, ...options } = checkOptions(optionsOf(operation), given);
  checkExtraMeshes(operation, input);
  return () => {
    const deadline = Math.min(context.deadline, Date.now() + 1000 * (seconds as number));
    const outcome = operation.run(input, options, { ...context, deadline });
    return {
      ...outcome,
      on: outcome.mesh ?? input.mesh,
      restart: (input as Input).restart,
      warnings: context.warnings,
    };
  };
}
