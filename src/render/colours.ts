import { InputError } from '../errors.js';
import type { Field } from '../mesh/mesh.js';
import { INFINITE } from '../scoring/evaluate.js';

export type Rgb = [number, number, number];

/** One number for each vertex or cell, to be shown as colour. */
export interface Colouring {
  name: string;
  at: 'vertex' | 'cell';
  values: ArrayLike<number>;
}

export interface ColourScale {
  min: number;
  max: number;
  log: boolean;
}

export type ScaledColouring = Colouring & { scale: ColourScale };

export interface ScaleSettings {
  scale?: 'auto' | 'linear' | 'log';
  range?: number[];
}

const rgb = (hex: number): Rgb => [hex >> 16, (hex >> 8) & 255, hex & 255];

/** Blue to red by way of yellow: light enough throughout for dark edges, and with no red against green. */
export const RAMP = [0x4f74cf, 0x5aa0dd, 0x88c8e6, 0xc2e5e6, 0xfbf3b9, 0xfdcd7e, 0xf99f5e, 0xee6c4a, 0xd13c52].map(rgb);
const TAG_COLOURS = [
  0x1c6fd1, 0xe0591b, 0x16976b, 0xb93fa8, 0xd2a106, 0x19a9c4, 0xd12f4b, 0x6d51cf, 0x78a419, 0x94603a, 0xef86ae,
  0x526577,
].map(rgb);
export const INK: Rgb = [27, 37, 54];
export const PLAIN: Rgb = [238, 242, 247];
export const UNDEFINED_VALUE: Rgb = [150, 150, 150];

export const mix = (a: Rgb, b: Rgb, t: number): Rgb => a.map((value, i) => value + t * (b[i] - value)) as Rgb;

export const cssColour = (colour: Rgb): string =>
  '#' + colour.map((value) => Math.round(value).toString(16).padStart(2, '0')).join('');

export function rampColour(position: number): Rgb {
  const at = position * (RAMP.length - 1);
  const below = Math.min(RAMP.length - 2, Math.floor(at));
  return mix(RAMP[below], RAMP[below + 1], at - below);
}

/** A colour for each distinct tag, in rising order of tag. `paleness` runs from 0 to 1, which is white. */
export function tagColours(tags: Iterable<number>, paleness = 0): Map<number, Rgb> {
  const distinct = [...new Set(tags)].sort((a, b) => a - b);
  return new Map(distinct.map((tag, i) => [tag, mix(TAG_COLOURS[i % TAG_COLOURS.length], [255, 255, 255], paleness)]));
}

/** One component of a field, or else its magnitude (a tensor's Frobenius norm). */
export function fieldColouring(name: string, at: Colouring['at'], field: Field, component?: number): Colouring {
  const { width, values, tensor } = field;
  if (width === 1) return { name, at, values };
  const scalars = new Float64Array(values.length / width);
  if (component !== undefined) {
    return { name: `${name}[${component}]`, at, values: scalars.map((_, i) => values[width * i + component]) };
  }
  for (let i = 0; i < scalars.length; i++) {
    for (let k = 0; k < width; k++) {
      const offDiagonal = tensor && (k === 1 || k === 3 || k === 4);
      scalars[i] = Math.hypot(scalars[i], (offDiagonal ? Math.SQRT2 : 1) * values[width * i + k]);
    }
  }
  return { name: `|${name}|`, at, values: scalars };
}

/** Round-off would otherwise take up most of a logarithmic scale. */
const LOG_DEPTH = 1e-9;

/** Infinite and undefined values take no part in a scale. */
function forEachFinite(colourings: Colouring[], visit: (value: number) => void): void {
  for (const { values } of colourings) {
    for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) < INFINITE) visit(values[i]);
  }
}

/**
 * One scale for all of `colourings`. `auto` is logarithmic for cell values, none negative, most of which would get the
 * lowest colour on a linear scale.
 */
export function colourScale(colourings: Colouring[], { scale = 'auto', range }: ScaleSettings): ColourScale {
  let min = Infinity,
    max = -Infinity,
    leastPositive = Infinity,
    crowding = 0;
  forEachFinite(colourings, (value) => {
    if (value < min) min = value;
    if (value > max) max = value;
    if (value > 0 && value < leastPositive) leastPositive = value;
  });
  if (min > max) min = max = 0;
  if (scale === 'auto' && !range && min >= 0 && colourings[0]?.at === 'cell') {
    forEachFinite(colourings, (value) => (crowding += value > 0 ? Math.sign(max / 30 - value) : 0));
  }
  const log = scale === 'log' || crowding > 0;
  if (range) {
    if (!(range[0] < range[1]) || (log && range[0] <= 0)) {
      throw new InputError('invalid-option', 'Option "range" must rise, and be positive on a logarithmic scale.');
    }
    return { min: range[0], max: range[1], log };
  }
  if (!log) return { min, max, log };
  if (max <= 0) throw new InputError('invalid-option', 'Option "scale" cannot be log: no value is positive.');
  return { min: Math.max(leastPositive, max * LOG_DEPTH), max, log };
}

/** Where a value lies on the scale: 0 at its low end and 1 at its high end, and beyond them if it is out of range. */
export function scalePosition({ min, max, log }: ColourScale, value: number): number {
  // A field that is constant but for round-off is shown as constant.
  if (max - min <= 1e-13 * Math.abs(max) && Math.abs(value) < INFINITE) return 0.5;
  const position = log
    ? (Math.log(Math.max(value, 0)) - Math.log(min)) / (Math.log(max) - Math.log(min))
    : (value / 2 - min / 2) / (max / 2 - min / 2);
  return Math.max(-1e6, Math.min(1e6, position));
}

export function shortNumber(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 10 ** Math.max(5, digits));
  return plain ? String(rounded) : rounded.toExponential().replace('e+', 'e');
}

/** Labels at even steps along the scale, with enough digits to tell them apart. */
export function scaleLabels({ min, max, log }: ColourScale, count: number): string[] {
  const values = Array.from({ length: count }, (_, i) => {
    const t = i / (count - 1);
    if (log) return min ** (1 - t) * max ** t;
    const value = min * (1 - t) + max * t;
    return t > 0 && t < 1 && Math.abs(value) < 1e-3 * (max - min) ? 0 : value;
  });
  const shared = max > min ? Math.floor(Math.log10(Math.max(-min, max) / (max - min))) : 0;
  return values.map((value) => shortNumber(value, shared > 12 ? 3 : 3 + Math.max(0, shared)));
}
