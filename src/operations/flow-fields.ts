import { derivedFields, readFlowState } from '../flow/state.js';
import type { Input } from './operation.js';

/**
 * The input with the Mach, Pressure or Velocity that an option names and that it lacks, derived from a flow's conserved
 * variables. They are no part of the solution, so they are not carried.
 */
export function withFlowFields(input: Input, options: Record<string, unknown>): Input {
  const named = JSON.stringify([options.field, options.velocity, options.colour]);
  const wanted = ['Mach', 'Pressure', 'Velocity'].filter(
    (name) => named.includes(`"${name}`) && !input.fields.has(name) && !input.cellFields.has(name),
  );
  const state =
    wanted.length > 0
      ? readFlowState(input.fields, input.mesh.dim, options.specificHeatRatio as number | undefined)
      : undefined;
  if (!state) return input;
  const added = [...derivedFields(state, input.mesh.dim)].filter(([name]) => wanted.includes(name));
  return {
    ...input,
    fields: new Map([...input.fields, ...added]),
    optionFields: [...(input.optionFields ?? []), ...added.map(([name]) => name)],
  };
}
