// Reads the state of a flow from the fields that a solver wrote, by their usual names.
import type { Field, Fields } from '../mesh/mesh.js';

export const DEFAULT_HEAT_RATIO = 1.4;

/** Nodal. Vectors have `dim` numbers a vertex. */
export interface FlowState {
  velocity: Float64Array;
  speed: Float64Array;
  pressure?: Float64Array;
  density?: Float64Array;
  /** Total, for each unit of volume. Set for a compressible flow, as `mach` is. */
  energy?: Float64Array;
  mach?: Float64Array;
  /** Kinematic. */
  viscosity?: Float64Array;
  turbulent: boolean;
}

export const scalarField = (values: Float64Array): Field => ({ width: 1, values, tensor: false });

const AXES = ['x', 'y', 'z'];
/** Solvers, and versions of one solver, differ in case, separators and markup. */
const fold = (name: string): string => name.toLowerCase().replace(/[\s_"-]/g, '');

function named(fields: Fields, names: string[]): Field | undefined {
  const all = [...fields];
  return names.map((name) => all.find(([own]) => fold(own) === name)?.[1]).find((field) => field !== undefined);
}

function scalarNamed(fields: Fields, ...names: string[]): Float64Array | undefined {
  const field = named(fields, names);
  return field?.width === 1 ? field.values : undefined;
}

/** A vector that came as one field, or as a scalar for each axis. */
function vectorNamed(fields: Fields, dim: number, ...names: string[]): Float64Array | undefined {
  const whole = named(fields, names);
  if (whole && !whole.tensor && whole.width >= dim) {
    return new Float64Array((dim * whole.values.length) / whole.width).map(
      (_, at) => whole.values[whole.width * Math.floor(at / dim) + (at % dim)],
    );
  }
  const parts = AXES.slice(0, dim).map((axis) =>
    scalarNamed(fields, ...names.flatMap((name) => [name + axis, axis + name])),
  );
  if (parts.some((part) => !part)) return undefined;
  return new Float64Array(dim * parts[0]!.length).map((_, at) => parts[at % dim]![Math.floor(at / dim)]);
}

/** Undefined unless the fields hold a velocity, or a density and a momentum. What is missing follows for an ideal gas. */
export function readFlowState(fields: Fields, dim: number, heatRatio = DEFAULT_HEAT_RATIO): FlowState | undefined {
  const density = scalarNamed(fields, 'density', 'rho'),
    momentum = density && vectorNamed(fields, dim, 'momentum', 'rhou');
  const velocity =
    momentum?.map((value, at) => value / density![Math.floor(at / dim)]) ?? vectorNamed(fields, dim, 'velocity', 'u');
  if (!velocity) return undefined;
  const speed = new Float64Array(velocity.length / dim).map((_, v) =>
    Math.hypot(...velocity.subarray(dim * v, dim * (v + 1))),
  );
  const energy = momentum && scalarNamed(fields, 'energy', 'rhoe');
  const pressure =
    scalarNamed(fields, 'pressure', 'p') ??
    energy?.map((total, v) => (heatRatio - 1) * (total - (density![v] * speed[v] ** 2) / 2));
  const viscosity = scalarNamed(fields, 'laminarviscosity', '<greek>m</greek>');
  return {
    velocity,
    speed,
    pressure,
    density,
    energy,
    mach: energy && speed.map((own, v) => own / Math.sqrt((heatRatio * pressure![v]) / density[v])),
    viscosity: density && viscosity?.map((dynamic, v) => dynamic / density[v]),
    turbulent: named(fields, ['nutilde', 'turbkinenergy', 'tke', 'omega', 'nut']) !== undefined,
  };
}

/** The fields that follow from a state, by the names under which they can be asked for. */
export function derivedFields({ velocity, pressure, mach }: FlowState, dim: number): Fields {
  const fields: Fields = new Map([['Velocity', { width: dim, values: velocity, tensor: false }]]);
  if (pressure) fields.set('Pressure', scalarField(pressure));
  if (mach) fields.set('Mach', scalarField(mach));
  return fields;
}

/** The adjoint of each equation, in the order mass, momentum, energy, from SU2's names. Undefined if there is none. */
export function readAdjoint(fields: Fields, dim: number): Float64Array[] | undefined {
  const mass = scalarNamed(fields, 'adjointdensity', 'adjointpressure');
  const momentum = vectorNamed(fields, dim, 'adjointmomentum', 'adjointvelocity');
  if (!mass || !momentum) return undefined;
  const energy = scalarNamed(fields, 'adjointenergy');
  return [
    mass,
    ...Array.from({ length: dim }, (_, i) => mass.map((__, v) => momentum[dim * v + i])),
    ...(energy ? [energy] : []),
  ];
}
