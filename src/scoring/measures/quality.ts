// Shewchuk's Tables 4 and 5. A "quality" is the reciprocal of a bound, so it sees size and shape. A "shape" is that
// quality at unit volume, raised to the power that makes it linear in the volume.
import { determinant } from '../../math/symmetric.js';
import type { Cell } from '../cell.js';
import { gradientBound, incentreBound, weakGradientBound } from '../error-bounds.js';
import { type Measure, type MeasureGroup, normalised, onRegular } from '../measure.js';
import { scaledStiffness, sideSquares } from '../simplex-geometry.js';
import { ratio, type Simplex } from '../simplex.js';

/** The reciprocal of a bound for curvature 1, signed like the cell. */
const reciprocal = ({ volume }: Simplex, bound: number): number => ratio(Math.sign(volume), bound);

function shapeOfBound({ dim, volume }: Simplex, bound: number): number {
  return ratio(Math.sign(volume) * Math.abs(volume) ** (1 / (dim + 1)), bound ** (dim / (dim + 1)));
}

/** Table 4 drops the constants of the bounds. */
const dropped = (dim: number): number => (dim === 2 ? 4 : 6);

const strongBound = (shape: Simplex): number => gradientBound(shape, shape.squares, 1);
const smoothBound = (shape: Simplex): number => incentreBound(shape, shape.squares);

const valueShape = normalised((shape) => ratio(shape.volume, shape.peak(shape.squares) ** (shape.dim / 2)));
const gradientShape = normalised((shape) => shapeOfBound(shape, strongBound(shape)));
const gradientShapeSmooth = normalised((shape) => shapeOfBound(shape, smoothBound(shape)));

const conditioningQuality = (shape: Simplex): number => ratio(shape.volume, scaledStiffness(shape));
const conditioningQualitySmooth = (shape: Simplex): number => ratio(shape.volume, sideSquares(shape) / 4);
const perSides = ({ dim, volume }: Simplex, squares: number): number =>
  ratio(volume, dim === 2 ? squares : squares ** 0.75);
const conditioningShape = normalised((shape) => perSides(shape, scaledStiffness(shape)));
export const conditioningShapeSmooth = normalised((shape) => perSides(shape, sideSquares(shape)));

const entry = (name: string, traits: Partial<Measure>, description: string, of: Measure['of']): Measure => ({
  name,
  description,
  better: 'higher',
  ...traits,
  of,
});

const SIZED = { field: 'optional' } as const;
const FAIR = { fair: true };

export const QUALITY: MeasureGroup = {
  title: 'Quality for interpolation and conditioning',
  measures: [
    entry('valueQuality', SIZED, 'Size and shape for the value: 1 / (ct r²).', ({ shape, curvature }) => {
      return 1 / (curvature.largest * shape.peak(shape.squares));
    }),
    entry(
      'gradientQuality',
      SIZED,
      'Size and shape for the gradient, the reciprocal of the isotropic bound without its constant: A / (ct ℓmax ℓmed (ℓmin + 4 rin)) on a triangle.',
      ({ dim, shape, curvature }) => ratio(reciprocal(shape, dropped(dim) * strongBound(shape)), curvature.largest),
    ),
    entry(
      'gradientQualitySmooth',
      SIZED,
      'Its smooth form: A / (ct ℓ₁ ℓ₂ ℓ₃) on a triangle.',
      ({ dim, shape, curvature }) => ratio(reciprocal(shape, dropped(dim) * smoothBound(shape)), curvature.largest),
    ),
    entry('conditioningQuality', { cells: 'tetrahedra' }, 'Size and shape for conditioning: 1 / λmax.', (cell) =>
      conditioningQuality(cell.shape),
    ),
    entry('conditioningQualitySmooth', { cells: 'tetrahedra' }, 'Its smooth form: V / Arms².', (cell) =>
      conditioningQualitySmooth(cell.shape),
    ),
    entry('valueShape', FAIR, 'Shape alone for the value: A / r², or V / r³.', (cell) => valueShape(cell.shape)),
    entry('gradientShape', FAIR, 'Shape alone for the gradient. It punishes large angles most.', (cell) =>
      gradientShape(cell.shape),
    ),
    entry('gradientShapeSmooth', FAIR, 'Its smooth form: A / (ℓ₁ ℓ₂ ℓ₃)^(2/3) on a triangle.', (cell) =>
      gradientShapeSmooth(cell.shape),
    ),
    entry('conditioningShape', FAIR, 'Shape alone for conditioning, from λmax. It punishes small angles.', (cell) =>
      conditioningShape(cell.shape),
    ),
    entry('conditioningShapeSmooth', FAIR, 'Its smooth form: A / ℓrms², or V / Arms^(3/2).', (cell) =>
      conditioningShapeSmooth(cell.shape),
    ),
  ],
};

const REGULAR_VALUE_SHAPE = onRegular((shape) => shape.volume / shape.peak(shape.squares) ** (shape.dim / 2));
const REGULAR_WEAK_SHAPE = onRegular((shape) => shapeOfBound(shape, weakGradientBound(shape, shape.squares, 1)));

/** Where the field is linear there is no E map, and the identity stands in. */
function anisotropicValueShape({ dim, shape, curvature }: Cell): number {
  if (curvature.largest === 0) return valueShape(shape);
  const mappedVolume = shape.volume * Math.sqrt(Math.max(0, determinant(dim, curvature.bound, 0)));
  return ratio(mappedVolume, shape.peak(curvature.forms) ** (dim / 2)) / REGULAR_VALUE_SHAPE[dim];
}

function weakShape(shape: Simplex, forms: Float64Array, curvature: number): number {
  const bound =
    curvature > 0 ? weakGradientBound(shape, forms, curvature) / curvature : weakGradientBound(shape, shape.squares, 1);
  return shapeOfBound(shape, bound) / REGULAR_WEAK_SHAPE[shape.dim];
}

const FOR_VALUE = { field: 'expected', split: 'value' } as const;
const FOR_GRADIENT = { field: 'expected', split: 'gradient' } as const;
const FOR_SKEWED = { field: 'expected', needs: 'diffusion', split: 'skewedGradient' } as const;
const FOR_PDE = { needs: 'diffusion', split: 'pde' } as const;

export const ANISOTROPIC_QUALITY: MeasureGroup = {
  title: 'Quality under the E and F maps',
  measures: [
    entry('anisotropicValueQuality', FOR_VALUE, '`valueQuality` under the E map.', ({ shape, curvature }) => {
      return 1 / shape.peak(curvature.forms);
    }),
    entry('anisotropicValueShape', FOR_VALUE, '`valueShape` under the E map.', anisotropicValueShape),
    entry('anisotropicGradientQuality', FOR_GRADIENT, 'The reciprocal of `gradientErrorWeakBound`.', (cell) =>
      reciprocal(cell.shape, weakGradientBound(cell.shape, cell.curvature.forms, cell.curvature.largest)),
    ),
    entry(
      'anisotropicGradientShape',
      FOR_GRADIENT,
      'Its scale-invariant form: 1 on the regular simplex in an isotropic field, and more on cells that profit from anisotropy.',
      ({ shape, curvature }) => weakShape(shape, curvature.forms, curvature.largest),
    ),
    entry('skewedGradientQuality', FOR_SKEWED, '`anisotropicGradientQuality` for F⁻¹∇u.', (cell) =>
      reciprocal(cell.pdeShape, weakGradientBound(cell.pdeShape, cell.curvature.forms, cell.pdeCurvature)),
    ),
    entry('skewedGradientShape', FOR_SKEWED, '`anisotropicGradientShape` for F⁻¹∇u.', (cell) =>
      weakShape(cell.pdeShape, cell.curvature.forms, cell.pdeCurvature),
    ),
    entry(
      'anisotropicConditioningQuality',
      { ...FOR_PDE, cells: 'tetrahedra' },
      '`conditioningQuality` under the F map.',
      (cell) => conditioningQuality(cell.pdeShape),
    ),
    entry(
      'anisotropicConditioningQualitySmooth',
      { ...FOR_PDE, cells: 'tetrahedra' },
      '`conditioningQualitySmooth` under the F map.',
      (cell) => conditioningQualitySmooth(cell.pdeShape),
    ),
    entry('anisotropicConditioningShape', FOR_PDE, '`conditioningShape` under the F map.', (cell) =>
      conditioningShape(cell.pdeShape),
    ),
    entry('anisotropicConditioningShapeSmooth', FOR_PDE, '`conditioningShapeSmooth` under the F map.', (cell) =>
      conditioningShapeSmooth(cell.pdeShape),
    ),
  ],
};
