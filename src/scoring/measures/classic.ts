// The measures from the literature that Shewchuk surveys in his Tables 6 to 8, and the plain facts of a simplex.
import { type Measure, type MeasureGroup, normalised } from '../measure.js';
import {
  circumradius,
  extremeAngle,
  inradius,
  meanRatio,
  sideSquares,
  smallestAltitude,
  smallestSine,
  smallestSolidSine,
  width,
} from '../simplex-geometry.js';
import { ratio, type Simplex, total } from '../simplex.js';
import { conditioningShapeSmooth } from './quality.js';

type OfShape = (shape: Simplex) => number;

const plain = (name: string, description: string, of: OfShape, traits: Partial<Measure> = {}): Measure => ({
  name,
  description,
  better: 'higher',
  ...traits,
  of: (cell) => of(cell.shape),
});

const fair = (name: string, description: string, raw: OfShape, traits: Partial<Measure> = {}): Measure =>
  plain(name, description, normalised(raw), { fair: true, ...traits });

const TETRAHEDRA = { cells: 'tetrahedra' } as const;
const DEGREES = 180 / Math.PI;
const squareSum = (shape: Simplex): number => total(shape.squares, shape.edgeCount);
const overCircumradius = (shape: Simplex, length: number): number =>
  (Math.sign(shape.volume) * length) / circumradius(shape);

export const CLASSIC: MeasureGroup = {
  title: 'Classic shape measures',
  measures: [
    plain('volume', 'The signed area or volume.', ({ volume }) => volume),
    plain(
      'minAngle',
      'The smallest angle of a triangle or dihedral angle of a tetrahedron, in degrees.',
      (shape) => DEGREES * extremeAngle(shape, -1),
    ),
    plain('maxAngle', 'The largest such angle, in degrees.', (shape) => DEGREES * extremeAngle(shape, 1), {
      better: 'lower',
    }),
    fair('meanRatio', 'A / ℓrms², or V^(2/3) / ℓrms².', (shape) =>
      meanRatio(shape.dim, shape.volume, squareSum(shape)),
    ),
    fair(
      'minAngleRatio',
      "The smallest angle over the regular simplex's.",
      (shape) => Math.sign(shape.volume) * extremeAngle(shape, -1),
    ),
    fair('minSine', 'The smallest sine of those angles.', smallestSine),
    fair('minSolidAngle', 'The smallest sine of half a solid angle.', smallestSolidSine, TETRAHEDRA),
    fair('altitudeRatio', 'The smallest altitude over the longest edge.', (shape) =>
      ratio(smallestAltitude(shape), shape.longest),
    ),
    fair(
      'widthRatio',
      'The least distance between parallel planes that hold the cell, over the longest edge.',
      (shape) => ratio(width(shape), shape.longest),
      TETRAHEDRA,
    ),
    fair('inradiusRatio', 'The inradius over the longest edge.', (shape) => ratio(inradius(shape), shape.longest)),
    fair('radiusRatio', 'The inradius over the circumradius. Blind to inversion.', (shape) =>
      overCircumradius(shape, inradius(shape)),
    ),
    fair(
      'volumeCircumradiusRatio',
      'A / R², or V / R³, with R the signed circumradius: on a tetrahedron it is blind to inversion.',
      (shape) => shape.volume * overCircumradius(shape, 1) ** shape.dim,
    ),
    fair('volumeLengthRatio', 'A / ℓrms², or V / ℓrms³.', (shape) =>
      ratio(shape.volume, squareSum(shape) ** (shape.dim / 2)),
    ),
    fair('volumeLongestEdgeRatio', 'V / ℓmax³.', ({ volume, longest }) => ratio(volume, longest ** 3), TETRAHEDRA),
    fair(
      'volumeAreaRatio',
      'V⁴ / (Σ Aᵢ²)³, of de Cougny, Shephard and Georges. Blind to inversion.',
      (shape) => conditioningShapeSmooth(shape) ** 4,
      TETRAHEDRA,
    ),
    fair(
      'inverseCondition',
      "Knupp's measure, the reciprocal Frobenius condition number of the map from the regular simplex: A / ℓrms², or V / (ℓrms Arms).",
      (shape) => ratio(shape.volume, Math.sqrt(squareSum(shape) * sideSquares(shape))),
    ),
    plain(
      'shortestEdgeCircumradiusRatio',
      'The shortest edge over the circumradius; 1 on the regular simplex. It misses slivers.',
      normalised((shape) => overCircumradius(shape, shape.shortest)),
    ),
    plain(
      'longestEdgeCircumradiusRatio',
      'The longest edge over the circumdiameter. It prefers right triangles and slivers.',
      (shape) => overCircumradius(shape, shape.longest / 2),
    ),
    plain('edgeRatio', 'The shortest edge over the longest. It misses flat cells and inversion.', (shape) =>
      ratio(shape.shortest, shape.longest),
    ),
    plain(
      'faceAreaRatio',
      'The smallest face over the mean face. It misses slivers and inversion.',
      ({ sides, sideSum }) => ratio(4 * Math.min(sides[0], sides[1], sides[2], sides[3]), sideSum),
      TETRAHEDRA,
    ),
  ],
};
