import { Type, type TObject } from '@sinclair/typebox';
import type { Context, Warning } from '../runtime/context.js';
import { InputError } from '../errors.js';
import type { DecodedRequest } from '../formats/index.js';
import { pickRows } from '../math/arrays.js';
import { mapFields } from '../mesh/fields.js';
import { mergePoints } from '../mesh/merge.js';
import type { Field, Mesh } from '../mesh/mesh.js';
import { withFillValue } from './data-options.js';
import { withFlowFields } from './flow-fields.js';
import { commonPlane, runInPlane } from './in-plane.js';
import type { ExtraMesh, Input, Operation, Outcome } from './operation.js';
import { checkOptions } from './options.js';

export const EXTRA_MESHES: readonly ExtraMesh[] = ['target', 'reference'];

/** These operations take a flat surface where it lies in space. The others compute in its plane. */
const SHOW_THE_MESH = ['convert', 'inspect', 'render'];

const timeBudget = Type.Number({
  exclusiveMinimum: 0,
  description: 'Seconds after which remeshing stops, and gives the best valid mesh so far with a warning.',
});

const mergeOption = Type.Boolean({
  description:
    'Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too.',
});

/** The operation's own options, and those that all share. */
export const optionsOf = ({ options }: Operation): TObject =>
  Type.Object(
    { ...options.properties, mergePoints: Type.Optional(mergeOption), timeBudget: Type.Optional(timeBudget) },
    { additionalProperties: false },
  );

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
  { input, options: given }: DecodedRequest & { input: Input },
  context: Context,
): () => Result {
  const { timeBudget: seconds = Infinity, mergePoints: merge, ...options } = checkOptions(optionsOf(operation), given);
  checkExtraMeshes(operation, input);
  return () => {
    const deadline = Math.min(context.deadline, Date.now() + 1000 * (seconds as number));
    const runWith = (on: Input, chosen: typeof options): Outcome => operation.run(on, chosen, { ...context, deadline });
    const run = (on: Input): Outcome => {
      const plane = SHOW_THE_MESH.includes(operation.name) ? undefined : commonPlane(on);
      return plane ? runInPlane(runWith, on, options, plane) : runWith(on, options);
    };
    const derived = withFlowFields(input, options);
    const filled = withFillValue(derived, options.fillValue, 'fillValue' in operation.options.properties, context);
    const outcome = merge ? runMerged(run, filled, context) : run(filled);
    return { ...outcome, on: outcome.mesh ?? input.mesh, restart: input.restart, warnings: context.warnings };
  };
}

/** Nodal results that come without a mesh are given for the caller's own vertices. A target keeps its vertices too. */
function runMerged(run: (input: Input) => Outcome, input: Input, context: Context): Outcome {
  const { numbers, sources, mesh, fields } = mergePoints(input, context);
  const none = new Map<string, Field>();
  const reference = input.reference && mergePoints({ mesh: input.reference, fields: none, cellFields: none }, context);
  const outcome = run({
    ...input,
    mesh,
    fields,
    givenNumbers: sources,
    ...(reference && { reference: reference.mesh }),
  });
  if (outcome.mesh || !outcome.fields) return outcome;
  return { ...outcome, fields: mapFields(outcome.fields, ({ values, width }) => pickRows(values, width, numbers)) };
}
