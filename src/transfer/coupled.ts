// Fields that are one state, such as mass fractions or the conserved variables of a gas. All components of a state are
// limited by one factor, which keeps every linear relation between them (Löhner, Morgan, Peraire and Vahdati, 1987).
import type { Field, Fields } from '../mesh/mesh.js';
import { type Bounds, clampAll, componentRanges } from './bounds.js';

/** Which components of a state are a gas's density, momentum and total energy per volume. */
export interface Gas {
  density: number;
  momentum: number[];
  energy: number;
}

/** Several fields as one. A gas has its internal energy as one more component, which serves only for its bounds. */
export interface State extends Field {
  gas?: Gas;
}

/** A solver may leave a negative pressure at a few vertices. The rest must still be protected. */
const LEAST_PHYSICAL_SHARE = 0.9;
/** A component may pass its bounds by this share of its size. Else round-off in one would stop all the others. */
const BOUND_ROUND_OFF = 1e-13;
/** These fix a factor to a millionth. */
const BISECTIONS = 20;

/** E - |m|² / 2ρ, to which the pressure is proportional. It is concave, so a blend of states has no less than their least. */
function internalEnergy({ density, momentum, energy }: Gas, valueOf: (k: number) => number): number {
  return valueOf(energy) - momentum.reduce((sum, k) => sum + valueOf(k) ** 2, 0) / (2 * valueOf(density));
}

export function joinFields(fields: Field[]): State {
  const columns = fields.flatMap(({ width, values }) =>
    Array.from({ length: width }, (_, k) => (row: number) => values[width * row + k]),
  );
  const rows = fields[0].values.length / fields[0].width,
    gas = findGas(columns, rows);
  if (gas) columns.push((row) => internalEnergy(gas, (k) => columns[k](row)));
  const width = columns.length;
  const values = new Float64Array(width * rows).map((_, at) => columns[at % width](Math.floor(at / width)));
  return { width, values, tensor: false, gas };
}

/** The values of each field, from those of the state that joins them. */
export function splitState(values: Float64Array, { width }: State, fields: Fields): Map<string, Float64Array> {
  let first = 0;
  return new Map(
    Array.from(fields, ([name, { width: own }]) => {
      const part = new Float64Array((own * values.length) / width).map(
        (_, at) => values[width * Math.floor(at / own) + first + (at % own)],
      );
      first += own;
      return [name, part];
    }),
  );
}

/**
 * Names vary between solvers, so a gas is known by its values: a positive density, and more energy than its motion has.
 * Density, momentum and energy may lead the state in that order, or be the whole of it in any order.
 */
function findGas(columns: ((row: number) => number)[], rows: number): Gas | undefined {
  const all = columns.map((_, k) => k),
    candidates: Gas[] = [];
  for (let energy = Math.min(4, all.length - 1); energy >= 2; energy--)
    candidates.push({ density: 0, momentum: all.slice(1, energy), energy });
  for (const density of all.length >= 3 && all.length <= 5 ? all : []) {
    for (const energy of all.slice(density + 1))
      candidates.push({ density, momentum: all.filter((k) => k !== density && k !== energy), energy });
  }
  return candidates.find((gas) => {
    let physical = 0;
    for (let row = 0; row < rows; row++) {
      if (!(columns[gas.density](row) > 0)) return false;
      if (internalEnergy(gas, (k) => columns[k](row)) > 0) physical++;
    }
    return physical >= LEAST_PHYSICAL_SHARE * rows;
  });
}

/** The states that each vertex may take: components within their bounds, and no less internal energy than nearby. */
export class StateLimiter {
  /** The number of true components. */
  readonly components: number;
  /** For each component, the change that is round-off. */
  readonly roundOff: Float64Array;

  private readonly state: State;
  private readonly bounds: Bounds;

  constructor(state: State, bounds: Bounds) {
    const { low, high } = componentRanges(state);
    this.state = state;
    this.bounds = bounds;
    this.components = state.width - (state.gas ? 1 : 0);
    this.roundOff = low.map((least, k) => BOUND_ROUND_OFF * Math.max(-least, high[k]));
  }

  /** The greatest share, up to 1, of a change that vertex v can take from its row in `values`. */
  allowedShare(v: number, values: Float64Array, change: Float64Array): number {
    const { width, gas } = this.state,
      { low, high } = this.bounds,
      { components, roundOff } = this;
    let share = 1;
    for (let k = 0, at = width * v; k < components; k++, at++) {
      const room = Math.max(0, change[k] > 0 ? high[at] - values[at] : values[at] - low[at]) + roundOff[k];
      if (share * Math.abs(change[k]) > room) share = room / Math.abs(change[k]);
    }
    if (!gas) return share;
    const least = low[width * v + components] - roundOff[gas.energy];
    const isPhysical = (t: number): boolean =>
      internalEnergy(gas, (k) => values[width * v + k] + t * change[k]) >= least;
    if (isPhysical(share)) return share;
    let safe = 0;
    for (let step = 0, size = share / 2; step < BISECTIONS; step++, size /= 2)
      if (isPhysical(safe + size)) safe += size;
    return safe;
  }

  /** Moves each row of `values` toward that of `wanted`, as far as is allowed. */
  approach(values: Float64Array, wanted: Float64Array): void {
    const { width } = this.state,
      change = new Float64Array(width);
    for (let v = 0; v < values.length / width; v++) {
      for (let k = 0; k < width; k++) change[k] = wanted[width * v + k] - values[width * v + k];
      const share = this.allowedShare(v, values, change);
      for (let k = 0; k < width; k++) if (change[k] !== 0) values[width * v + k] += share * change[k];
    }
    this.clamp(values);
  }

  /** Takes back the round-off by which values may have passed their bounds. */
  clamp(values: Float64Array): void {
    clampAll(values, this.bounds);
  }
}
