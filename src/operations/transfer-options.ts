// The options on carrying fields, which `transfer` and `adapt` share.
import { type Static, Type } from '@sinclair/typebox';
import type { CarryPlan } from '../adapt/carry.js';
import { InputError } from '../errors.js';
import { radiiAbout } from '../mesh/axisymmetric.js';
import type { Fields } from '../mesh/mesh.js';
import { cellDimension } from '../mesh/split.js';
import { quote } from '../words.js';
import { axisymmetricOption, fillValueOption } from './data-options.js';
import type { Input } from './operation.js';

const transferOption = Type.Union([Type.Literal('linear'), Type.Literal('quadratic'), Type.Literal('conservative')], {
  description:
    'How nodal fields are carried: linear; quadratic, bounded by the values nearby; or conservative, which keeps ' +
    'integrals. Cell fields are always carried conservatively. Default: linear.',
});

const coupledOption = Type.Array(Type.Array(Type.String(), { minItems: 1 }), {
  description:
    'Groups of fields that are one state, and are limited together: mass fractions keep their sum, and density, ' +
    "momentum and energy keep a positive pressure. Default: SU2's conserved variables, where the input has them.",
});

const outputOrderOption = Type.Integer({
  minimum: 1,
  maximum: 2,
  default: 1,
  description:
    '2 gives quadratic cells, with the fields at all their nodes. They are curved where `boundary` is `smooth`.',
});

export const carryOptionProperties = {
  transfer: transferOption,
  coupled: coupledOption,
  fillValue: fillValueOption,
  axisymmetric: axisymmetricOption,
};

/** Those of `adapt`. */
export const TransferOptions = Type.Partial(
  Type.Object({ ...carryOptionProperties, outputOrder: outputOrderOption }, { additionalProperties: false }),
);
export type TransferOptions = Static<typeof TransferOptions>;

export function planCarry(input: Input, options: TransferOptions): CarryPlan {
  const { transfer = 'linear', coupled, axisymmetric, outputOrder } = options;
  const omitted = input.optionFields ?? [];
  // A mesh that does not suit the axis is refused before any work is done.
  if (axisymmetric) radiiAbout(axisymmetric, input.mesh);
  if (outputOrder === 2 && input.mesh.dim === 3 && cellDimension(input.mesh) === 2)
    throw new InputError(
      'invalid-option',
      'Option `outputOrder` 2 needs a volume mesh or a plane one, not a surface in space.',
    );
  if (coupled) checkCoupled(coupled, input, omitted);
  const carried = new Map([...input.fields].filter(([name]) => !omitted.includes(name)));
  // Cell fields need no limiting: all take the same weights.
  const groups = (coupled ?? conservedVariables(carried)).filter((names) => carried.has(names[0]));
  return { method: transfer, omitted, coupled: groups, axis: axisymmetric, order: outputOrder };
}

/** The names under which SU2 writes the state of a compressible flow, in its order. */
const CONSERVED_VARIABLES = [/^Density(_\d+)?$/, /^Momentum(_[xyz])?$/, /^Energy$/];

function conservedVariables(fields: Fields): string[][] {
  const real = [...fields].filter(([, { integer, tensor }]) => !integer && !tensor).map(([name]) => name);
  const found = CONSERVED_VARIABLES.map((pattern) => real.filter((name) => pattern.test(name)));
  return found.every((names) => names.length > 0) ? [found.flat()] : [];
}

function checkCoupled(groups: string[][], { fields, cellFields }: Input, omitted: string[]): void {
  const refuse = (name: string, reason: string, code = 'invalid-option'): never => {
    throw new InputError(code, `Option \`coupled\` names ${quote(name)}, which ${reason}.`);
  };
  const seen = new Set<string>();
  for (const names of groups) {
    for (const name of names) {
      const field = omitted.includes(name) ? undefined : (fields.get(name) ?? cellFields.get(name));
      const known = [...fields.keys(), ...cellFields.keys()].filter((other) => !omitted.includes(other));
      if (!field) return refuse(name, `is not among the fields: ${known.map(quote).join(', ')}`, 'unknown-field');
      if (seen.has(name)) refuse(name, 'it has named before');
      if (field.integer) refuse(name, 'holds integer labels');
      if (field.tensor) refuse(name, 'is a tensor. A tensor is limited as a whole already');
      if (fields.has(name) !== fields.has(names[0])) refuse(name, `does not lie where ${quote(names[0])} does`);
      seen.add(name);
    }
  }
}
