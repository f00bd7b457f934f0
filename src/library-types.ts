// Written by `npm run generate` from the schemas. Edit those.
import type { FlatDataset, NestedDataset } from './formats/index.js';
import type { Warning } from './runtime/context.js';

/** The options of `adapt`. */
export interface AdaptOptions {
  /** The options that suit a kind of solver; a stated option comes first. cfd: for finite volumes, with a regular layer on each solid wall. fem: for elliptic solvers, with the energy norm, smooth walls and slightly rounder cells. */
  preset?: 'cfd' | 'fem';
  /** Under preset `cfd`, what some boundaries are: { tag, role }, or as text "tag:role". Default: found from the flow. */
  boundaryRoles?: {
    tag: number | string;
    /** `wall` is viscous or not as the flow shows. `far-field` is `open`. */
    role: 'viscous-wall' | 'slip-wall' | 'symmetry' | 'open' | 'wall' | 'far-field';
  }[];
  /** Under preset `cfd`, the median y+ of the first row on viscous walls. Default: found from the flow and its mesh. */
  yPlus?: number;
  /** Of the ideal gas whose Pressure and Mach are derived from conserved variables. Default: `1.4`. */
  specificHeatRatio?: number;
  /** The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", { name, component, weight }, or a list of these. Default: the only field. */
  field?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The tensor field that holds the Hessian, which is then not recovered. */
  hessian?: string;
  /** What the metric bounds: the interpolation error (hessian), or the gap to the solution surface, from its principal curvatures (2D only) or its local deformation. Default: `"hessian"`. */
  method?: 'hessian' | 'curvature' | 'curvature-isotropic' | 'deformation';
  /** The norm of the error to minimise. `energy` needs `diffusion`. Default: `"L2"`. */
  norm?: 'L1' | 'L2' | 'Linf' | 'H1' | 'energy';
  /** The PDE's diffusion tensor: a number, [xx, xy, yy], [xx, xy, yy, xz, yz, zz], a full matrix, or the name of a field. Default: the identity. */
  diffusion?: string | number | number[] | number[][];
  /** A vertex or cell field, 0 or more, that multiplies the error, so that vertices are spent where it matters. */
  errorWeight?: string;
  /** The field or fields that hold the adjoint solution of a goal, such as a force or a mean. The mesh then lowers the error in that goal, and `tolerance` bounds it. */
  adjoint?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The degree of the solver's elements. With 2, the error of quadratic elements is lowered and reported. Default: `1`. */
  elementOrder?: number;
  /** Trades error for a better conditioned stiffness matrix: 0 gives the cells of least error, and 1 cells that are regular (under the F map, with norm `energy`). Default: `0`. */
  conditioning?: number;
  /** The length that one unit of the field stands for on the solution surface. Default: that which makes the field's range as tall as the domain's diagonal is long. */
  heightScale?: number;
  /** The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. Default: estimated from the field. */
  noise?: number;
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution. */
  axisymmetric?: 'x' | 'y';
  /** The field that holds the metric: a positive definite tensor, or a scalar size. Several, such as those of successive time steps, are intersected. */
  metric?: string | string[];
  /** One edge length for the whole mesh, to remesh with no field. */
  size?: number;
  /** Follow the sizes and the stretch that the mesh has, in place of a field, so as to improve its cells. Default: true if the input has no field. */
  keepSizes?: boolean;
  /** The cell field with the solver's own estimate of each cell's error in `norm`, not squared. It sets the density; `field`, if given, sets the stretch. */
  indicator?: string;
  /** The vector field with which the features of the solution move. It needs `lookAhead`. */
  velocity?: string;
  /** The time until the next remeshing. The features are resolved along their whole path until then. */
  lookAhead?: number;
  /** How many vertices to spend. Default: as many as came in. */
  vertices?: number;
  /** The error to reach in place of a count, in the field's units: over the mesh, or in every cell with Linf. For the curvature methods, the gap as a share of the radius of curvature; for deformation, as a length. */
  tolerance?: number;
  /** The gradient's error to reach in every cell, in place of a count. */
  gradientTolerance?: number;
  /** The shortest edge to ask for: a length, or the name of a field. Default: 1e-8 of the domain's diagonal; none for a supplied metric. */
  minSize?: number | string;
  /** The longest edge to ask for: a length, or the name of a field. Default: the domain's diagonal; none for a supplied metric. */
  maxSize?: number | string;
  /** The largest ratio of two sizes at one place: 1 is isotropic, and more than 1000000 is never built. Default: 10000; none for a supplied metric. */
  maxAspect?: number;
  /** The most that sizes may grow from one cell to the next, as a ratio; 0 turns this off. Default: 3; none for a supplied metric. */
  gradation?: number;
  /** End with a stage that swaps, moves and trades vertices to lower the error itself. Default: true when adapting to a field, unless it is noisy. */
  minimiseError?: boolean;
  /** That stage takes no cell's mean ratio in the metric below this. Default: `0.4`. */
  qualityFloor?: number;
  /** exact: the domain stays the same polygon or polyhedron. smooth: curved parts are rebuilt and followed within `hausdorff`. frozen: no facet changes. Default: `"exact"`. */
  boundary?: 'exact' | 'smooth' | 'frozen';
  /** How far facets may stray from a smooth boundary, as a share of the diagonal of each connected piece of it. By default it is at most 0.001, and follows the curvature and thickness of each wall. */
  hausdorff?: number;
  /** The same as a length, in place of `hausdorff`. */
  hausdorffDistance?: number;
  /** In degrees: a smooth boundary keeps a corner or a ridge where it turns by more. Default: `45`. */
  featureAngle?: number;
  /** Limits for one `facetTag` or `cellTag` each, by number or name. Their `minSize`, `maxSize` and `hausdorffDistance` replace the general ones there. */
  localSizes?: {
    facetTag?: number | string;
    cellTag?: number | string;
    /** The shortest edge to ask for there. */
    minSize?: number;
    /** The longest edge to ask for there. */
    maxSize?: number;
    /** How far facets may stray from a smooth boundary there. */
    hausdorffDistance?: number;
  }[];
  /** Facet tags, by number or name, whose facets stay untouched. */
  frozenTags?: (number | string)[];
  /** Cell tags, by number or name, whose cells stay untouched. */
  frozenRegions?: (number | string)[];
  /** Pairs of facet tags, by number or name, whose sides must match vertex for vertex. */
  periodic?: (number | string)[][];
  /** What becomes of wall layers. split: all cells become simplices. keep: quadrilaterals and solids stay as they are. adapt: layers are adapted along the wall, and keep their heights and kinds of cell. Default: `"split"`. */
  layers?: 'split' | 'keep' | 'adapt';
  /** The same as `layers: keep`. Default: `false`. */
  keepLayers?: boolean;
  /** The layer to have on each of some walls: { tag, height, growth, count }, or as text "tag:height:growth:count". The last two may be left out. Its cells are quadrilaterals or prisms under `layers: adapt`, and else simplices. */
  wallSpacing?: {
    tag: number | string;
    /** The height of the first row. */
    height: number;
    /** The ratio of each row to the one below. Default: `1.2`. */
    growth?: number;
    /** The number of rows. */
    count?: number;
  }[];
  /** Remesh only round the cells that do not fit the metric, and leave all others untouched. Default: `false`. */
  keepGoodCells?: boolean;
  /** A scalar vertex field to cut the mesh along. The cut becomes a smooth inner wall. Unless other options set the sizes, the mesh keeps its own. */
  levelSet?: string;
  /** The value of `levelSet` on the cut. Default: `0`. */
  levelSetValue?: number;
  /** The tags of the cells below the level, of those above it, and of the facets of the cut. Default: `[3,2,10]`. */
  levelSetTags?: number[];
  /** Regions, by number or name, whose two sides get tags of their own. With one tag for both, a region is not cut. */
  levelSetRegions?: { cellTag: number | string; below: number; above: number }[];
  /** Keep only this side of the cut, which then becomes a boundary. Default: both. */
  levelSetKeep?: 'below' | 'above';
  /** A piece of either side with less than this share of the mesh's volume goes to the other side. */
  levelSetMinPiece?: number;
  /** First mend flat and inverted simplices by moving inner vertices, in place of refusing the mesh. Default: `false`. */
  untangle?: boolean;
  /** Leave no simplex with all its vertices on the boundary, as Stokes solvers need. Default: `false`. */
  innerVertices?: boolean;
  /** Add the fields `oldVertex` and `oldCell`: the input's number of each vertex and cell that is unchanged, else -1. Default: `false`. */
  oldNumbers?: boolean;
  /** How nodal fields are carried: linear; quadratic, bounded by the values nearby; or conservative, which keeps integrals. Cell fields are always carried conservatively. Default: linear. */
  transfer?: 'linear' | 'quadratic' | 'conservative';
  /** Groups of fields that are one state, and are limited together: mass fractions keep their sum, and density, momentum and energy keep a positive pressure. Default: SU2's conserved variables, where the input has them. */
  coupled?: string[][];
  /** 2 gives quadratic cells, with the fields at all their nodes. They are curved where `boundary` is `smooth`. Default: `1`. */
  outputOrder?: number;
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `adapt` gives for plain arrays. */
export interface AdaptResult extends NestedDataset {
  report: {
    /** The size of the input mesh. */
    input: { vertices: number; cells: number; facets: number };
    /** The size of the adapted mesh. */
    output: { vertices: number; cells: number; facets: number };
    /** Lengths in the metric. */
    edgeLength: {
      min: number;
      mean: number;
      max: number;
      /** The share from 1/√2 to √2. */
      inRange: number;
    };
    /** Mean ratio in the metric. */
    quality: { min: number; mean: number };
    /** The interpolation error of the fields adapted to, each times its weight, in the fields' units. */
    error?: {
      /** The chosen norm, or `goal` with an adjoint. */
      norm: string;
      /** Bounds hold only as far as the curvature is right; an estimated one gives estimates. */
      curvature: 'supplied' | 'estimated';
      /** On the input mesh, in the chosen norm. */
      before: number;
      /** On the output mesh, in the chosen norm. */
      after: number;
      /** The L2 norm of the error. */
      L2: { before: number; after: number };
      /** The H1 seminorm of the error. */
      H1: { before: number; after: number };
      /** The largest of the cells' bounds on the error. */
      Linf: { before: number; after: number };
      /** The largest of the cells' bounds on the gradient's error. */
      gradient: { before: number; after: number };
    };
    tolerance?: {
      met: boolean;
      /** How many cells have a bound above a tolerance. */
      missedCells: number;
      /** The worst of those cells. For a norm over the mesh, the cell that adds most to it. */
      misses: {
        cell: number;
        /** Its centre. */
        point: number[];
        /** Its bound over the tolerance; for a norm over the mesh, that norm over the tolerance. */
        excess: number;
        reason: 'minSize' | 'frozen' | 'timeBudget' | 'jump' | 'kink' | 'stalled';
      }[];
    };
    /** The largest distance between the boundaries of the two meshes, inner ones included. */
    boundaryDistance: number;
    /** The largest distance between the new boundary and the smooth one that it follows. */
    shapeDistance?: number;
    /** Vertices outside the input mesh. They take the values at its nearest point. */
    projected: number;
    /** The area or volume of each cell tag. */
    cellTags: { tag: number; name?: string; before: number; after: number }[];
    /** The length or area of each facet tag. */
    facetTags: { tag: number; name?: string; before: number; after: number }[];
    /** Each wall that had a layer or has one now. */
    layers?: {
      tag: number;
      name?: string;
      before: {
        facets: number;
        /** The heights of the cells on the wall. */
        firstHeight: { min: number; median: number; max: number };
        /** The rows of the layer, as the median over the facets. */
        count: number;
      };
      after: {
        facets: number;
        /** The heights of the cells on the wall. */
        firstHeight: { min: number; median: number; max: number };
        /** The rows of the layer, as the median over the facets. */
        count: number;
      };
    }[];
    /** Under preset `cfd`, what each tag of the outer boundary was taken for. */
    boundaries?: {
      tag: number;
      name?: string;
      /** Walls get a layer. An open boundary is a far field, an inlet or an outlet. */
      role: 'viscous-wall' | 'slip-wall' | 'symmetry' | 'open';
      /** What the role was taken from. */
      source: 'stated' | 'flow' | 'geometry';
    }[];
    warnings: { code: string; message: string }[];
  };
}

/** What `adapt` gives if `mesh.points` is a typed array. */
export interface FlatAdaptResult extends FlatDataset {
  report: {
    /** The size of the input mesh. */
    input: { vertices: number; cells: number; facets: number };
    /** The size of the adapted mesh. */
    output: { vertices: number; cells: number; facets: number };
    /** Lengths in the metric. */
    edgeLength: {
      min: number;
      mean: number;
      max: number;
      /** The share from 1/√2 to √2. */
      inRange: number;
    };
    /** Mean ratio in the metric. */
    quality: { min: number; mean: number };
    /** The interpolation error of the fields adapted to, each times its weight, in the fields' units. */
    error?: {
      /** The chosen norm, or `goal` with an adjoint. */
      norm: string;
      /** Bounds hold only as far as the curvature is right; an estimated one gives estimates. */
      curvature: 'supplied' | 'estimated';
      /** On the input mesh, in the chosen norm. */
      before: number;
      /** On the output mesh, in the chosen norm. */
      after: number;
      /** The L2 norm of the error. */
      L2: { before: number; after: number };
      /** The H1 seminorm of the error. */
      H1: { before: number; after: number };
      /** The largest of the cells' bounds on the error. */
      Linf: { before: number; after: number };
      /** The largest of the cells' bounds on the gradient's error. */
      gradient: { before: number; after: number };
    };
    tolerance?: {
      met: boolean;
      /** How many cells have a bound above a tolerance. */
      missedCells: number;
      /** The worst of those cells. For a norm over the mesh, the cell that adds most to it. */
      misses: {
        cell: number;
        /** Its centre. */
        point: number[];
        /** Its bound over the tolerance; for a norm over the mesh, that norm over the tolerance. */
        excess: number;
        reason: 'minSize' | 'frozen' | 'timeBudget' | 'jump' | 'kink' | 'stalled';
      }[];
    };
    /** The largest distance between the boundaries of the two meshes, inner ones included. */
    boundaryDistance: number;
    /** The largest distance between the new boundary and the smooth one that it follows. */
    shapeDistance?: number;
    /** Vertices outside the input mesh. They take the values at its nearest point. */
    projected: number;
    /** The area or volume of each cell tag. */
    cellTags: { tag: number; name?: string; before: number; after: number }[];
    /** The length or area of each facet tag. */
    facetTags: { tag: number; name?: string; before: number; after: number }[];
    /** Each wall that had a layer or has one now. */
    layers?: {
      tag: number;
      name?: string;
      before: {
        facets: number;
        /** The heights of the cells on the wall. */
        firstHeight: { min: number; median: number; max: number };
        /** The rows of the layer, as the median over the facets. */
        count: number;
      };
      after: {
        facets: number;
        /** The heights of the cells on the wall. */
        firstHeight: { min: number; median: number; max: number };
        /** The rows of the layer, as the median over the facets. */
        count: number;
      };
    }[];
    /** Under preset `cfd`, what each tag of the outer boundary was taken for. */
    boundaries?: {
      tag: number;
      name?: string;
      /** Walls get a layer. An open boundary is a far field, an inlet or an outlet. */
      role: 'viscous-wall' | 'slip-wall' | 'symmetry' | 'open';
      /** What the role was taken from. */
      source: 'stated' | 'flow' | 'geometry';
    }[];
    warnings: { code: string; message: string }[];
  };
}

/** The options of `recover`. */
export interface RecoverOptions {
  /** The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", { name, component, weight }, or a list of these. Default: the only field. */
  field?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The length that one unit of the field stands for on the solution surface. Default: that which makes the field's range as tall as the domain's diagonal is long. */
  heightScale?: number;
  /** The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. Default: estimated from the field. */
  noise?: number;
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `recover` gives for plain arrays. */
export interface RecoverResult extends Omit<NestedDataset, 'mesh' | 'cellFields'> {
  /** The height scale of each field's solution surface. */
  heightScales: { field: string; heightScale: number }[];
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `recover` gives if `mesh.points` is a typed array. */
export interface FlatRecoverResult extends Omit<FlatDataset, 'mesh' | 'cellFields'> {
  /** The height scale of each field's solution surface. */
  heightScales: { field: string; heightScale: number }[];
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `metric`. */
export interface MetricOptions {
  /** The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", { name, component, weight }, or a list of these. Default: the only field. */
  field?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The tensor field that holds the Hessian, which is then not recovered. */
  hessian?: string;
  /** What the metric bounds: the interpolation error (hessian), or the gap to the solution surface, from its principal curvatures (2D only) or its local deformation. Default: `"hessian"`. */
  method?: 'hessian' | 'curvature' | 'curvature-isotropic' | 'deformation';
  /** The norm of the error to minimise. `energy` needs `diffusion`. Default: `"L2"`. */
  norm?: 'L1' | 'L2' | 'Linf' | 'H1' | 'energy';
  /** The PDE's diffusion tensor: a number, [xx, xy, yy], [xx, xy, yy, xz, yz, zz], a full matrix, or the name of a field. Default: the identity. */
  diffusion?: string | number | number[] | number[][];
  /** A vertex or cell field, 0 or more, that multiplies the error, so that vertices are spent where it matters. */
  errorWeight?: string;
  /** The field or fields that hold the adjoint solution of a goal, such as a force or a mean. The mesh then lowers the error in that goal, and `tolerance` bounds it. */
  adjoint?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The degree of the solver's elements. With 2, the error of quadratic elements is lowered and reported. Default: `1`. */
  elementOrder?: number;
  /** Trades error for a better conditioned stiffness matrix: 0 gives the cells of least error, and 1 cells that are regular (under the F map, with norm `energy`). Default: `0`. */
  conditioning?: number;
  /** The length that one unit of the field stands for on the solution surface. Default: that which makes the field's range as tall as the domain's diagonal is long. */
  heightScale?: number;
  /** The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. Default: estimated from the field. */
  noise?: number;
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution. */
  axisymmetric?: 'x' | 'y';
  /** The field that holds the metric: a positive definite tensor, or a scalar size. Several, such as those of successive time steps, are intersected. */
  metric?: string | string[];
  /** One edge length for the whole mesh, to remesh with no field. */
  size?: number;
  /** Follow the sizes and the stretch that the mesh has, in place of a field, so as to improve its cells. Default: true if the input has no field. */
  keepSizes?: boolean;
  /** The cell field with the solver's own estimate of each cell's error in `norm`, not squared. It sets the density; `field`, if given, sets the stretch. */
  indicator?: string;
  /** The vector field with which the features of the solution move. It needs `lookAhead`. */
  velocity?: string;
  /** The time until the next remeshing. The features are resolved along their whole path until then. */
  lookAhead?: number;
  /** How many vertices to spend. Default: as many as came in. */
  vertices?: number;
  /** The error to reach in place of a count, in the field's units: over the mesh, or in every cell with Linf. For the curvature methods, the gap as a share of the radius of curvature; for deformation, as a length. */
  tolerance?: number;
  /** The gradient's error to reach in every cell, in place of a count. */
  gradientTolerance?: number;
  /** The shortest edge to ask for: a length, or the name of a field. Default: 1e-8 of the domain's diagonal; none for a supplied metric. */
  minSize?: number | string;
  /** The longest edge to ask for: a length, or the name of a field. Default: the domain's diagonal; none for a supplied metric. */
  maxSize?: number | string;
  /** The largest ratio of two sizes at one place: 1 is isotropic, and more than 1000000 is never built. Default: 10000; none for a supplied metric. */
  maxAspect?: number;
  /** The most that sizes may grow from one cell to the next, as a ratio; 0 turns this off. Default: 3; none for a supplied metric. */
  gradation?: number;
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `metric` gives for plain arrays. */
export interface MetricResult extends Omit<NestedDataset, 'mesh' | 'cellFields'> {
  /** The vertices of a mesh that fits the metric. */
  predictedVertices: number;
  /** The cells of a mesh that fits the metric. */
  predictedCells: number;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `metric` gives if `mesh.points` is a typed array. */
export interface FlatMetricResult extends Omit<FlatDataset, 'mesh' | 'cellFields'> {
  /** The vertices of a mesh that fits the metric. */
  predictedVertices: number;
  /** The cells of a mesh that fits the metric. */
  predictedCells: number;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `score`. */
export interface ScoreOptions {
  /** The measures to return. Default: all that the input allows. */
  measures?: string | string[];
  /** The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", { name, component, weight }, or a list of these. Default: the only field. */
  field?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The tensor field that holds the Hessian, which is then not recovered. */
  hessian?: string;
  /** The field that holds the metric: a positive definite tensor, or a scalar size. Several, such as those of successive time steps, are intersected. */
  metric?: string | string[];
  /** The PDE's diffusion tensor: a number, [xx, xy, yy], [xx, xy, yy, xz, yz, zz], a full matrix, or the name of a field. Default: the identity. */
  diffusion?: string | number | number[] | number[][];
  /** The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. Default: estimated from the field. */
  noise?: number;
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution. */
  axisymmetric?: 'x' | 'y';
  /** Sound cells are listed clockwise, or left-handed in 3D. Default: false. */
  clockwise?: boolean;
  /** The two measures that harmonicMean combines. Default: gradientShapeSmooth, conditioningShapeSmooth. */
  harmonicMeanOf?: string[];
  /** The weight of the first of them. Default: 0.5. */
  harmonicWeight?: number;
  /** Count the cells whose valueErrorBound is above this. */
  tolerance?: number;
  /** Count the cells whose gradientErrorBound is above this. */
  gradientTolerance?: number;
  /** Return each cell's values; false leaves only the summaries. Default: true. */
  values?: boolean;
  /** The bins of a histogram. Default: 20. */
  bins?: number;
  /** How many of the worst cells to list for each measure. Default: 10. */
  worst?: number;
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `score` gives for plain arrays. */
export interface ScoreResult {
  /** How many cells were scored: those of the input, in its order. */
  cells: number;
  /** Where the Hessian came from. With a recovered one, bounds are estimates. */
  curvature: 'supplied' | 'recovered' | 'absent';
  /** The cells whose Jacobian determinant is negative somewhere. */
  inverted: number[];
  /** The other cells in which it reaches zero. */
  flat: number[];
  /** The cells that are not simplices, if a measure for simplices is in use. It holds 0 there. */
  notApplicable: number[];
  aboveTolerance?: {
    /** How many cells have a valueErrorBound above `tolerance`. */
    value?: number;
    /** How many cells have a gradientErrorBound above `gradientTolerance`. */
    gradient?: number;
  };
  /** Figures for the whole mesh: those that follow from the measures returned. */
  estimates: {
    /** The L2 norm of the interpolation error. */
    l2Error?: number;
    /** Its H1 seminorm. */
    h1Error?: number;
    /** Its energy norm. */
    energyError?: number;
    /** Tsukerman's estimate of the H1 error, up to a constant of the field. */
    edgeShapeEstimate?: number;
    /** Its trace form. */
    edgeShapeTraceEstimate?: number;
    /** Bounds the H1 norm of the Galerkin error for -Δu + u = f. */
    discretizationErrorBound?: number;
    /** Bounds the energy norm of the Galerkin error for -∇·B∇u = f. */
    energyErrorBound?: number;
    /** Bounds on the largest eigenvalue of the assembled stiffness matrix. */
    stiffnessEigenvalue?: { lower: number; upper: number; maxCellsAtVertex: number };
    /** For forward Euler on the diffusion equation, with lumped mass. */
    parabolicTimeStep?: { stableBelow: number; unstableAbove: number };
    /** For centred differences on the wave equation, with lumped mass. */
    hyperbolicTimeStep?: { stableBelow: number; unstableAbove: number };
  };
  /** By name. */
  measures: {
    [k: string]: {
      /** One for each cell. 1e300 stands for infinity. */
      values?: number[];
      min: number;
      max: number;
      /** Of the finite values. */
      mean: number;
      /** How many values are infinite. */
      infinite: number;
      /** How many cells the measure does not apply to. They count in nothing else here. */
      notApplicable: number;
      /** Of the finite values. */
      histogram: { scale: 'linear' | 'log'; edges: number[]; counts: number[] };
      /** The worst first. */
      worst: { cell: number; value: number }[];
    };
  };
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `score` gives if `mesh.points` is a typed array. */
export interface FlatScoreResult {
  /** How many cells were scored: those of the input, in its order. */
  cells: number;
  /** Where the Hessian came from. With a recovered one, bounds are estimates. */
  curvature: 'supplied' | 'recovered' | 'absent';
  /** The cells whose Jacobian determinant is negative somewhere. */
  inverted: Int32Array;
  /** The other cells in which it reaches zero. */
  flat: Int32Array;
  /** The cells that are not simplices, if a measure for simplices is in use. It holds 0 there. */
  notApplicable: Int32Array;
  aboveTolerance?: {
    /** How many cells have a valueErrorBound above `tolerance`. */
    value?: number;
    /** How many cells have a gradientErrorBound above `gradientTolerance`. */
    gradient?: number;
  };
  /** Figures for the whole mesh: those that follow from the measures returned. */
  estimates: {
    /** The L2 norm of the interpolation error. */
    l2Error?: number;
    /** Its H1 seminorm. */
    h1Error?: number;
    /** Its energy norm. */
    energyError?: number;
    /** Tsukerman's estimate of the H1 error, up to a constant of the field. */
    edgeShapeEstimate?: number;
    /** Its trace form. */
    edgeShapeTraceEstimate?: number;
    /** Bounds the H1 norm of the Galerkin error for -Δu + u = f. */
    discretizationErrorBound?: number;
    /** Bounds the energy norm of the Galerkin error for -∇·B∇u = f. */
    energyErrorBound?: number;
    /** Bounds on the largest eigenvalue of the assembled stiffness matrix. */
    stiffnessEigenvalue?: { lower: number; upper: number; maxCellsAtVertex: number };
    /** For forward Euler on the diffusion equation, with lumped mass. */
    parabolicTimeStep?: { stableBelow: number; unstableAbove: number };
    /** For centred differences on the wave equation, with lumped mass. */
    hyperbolicTimeStep?: { stableBelow: number; unstableAbove: number };
  };
  /** By name. */
  measures: {
    [k: string]: {
      /** One for each cell. 1e300 stands for infinity. */
      values?: Float64Array;
      min: number;
      max: number;
      /** Of the finite values. */
      mean: number;
      /** How many values are infinite. */
      infinite: number;
      /** How many cells the measure does not apply to. They count in nothing else here. */
      notApplicable: number;
      /** Of the finite values. */
      histogram: { scale: 'linear' | 'log'; edges: number[]; counts: number[] };
      /** The worst first. */
      worst: { cell: number; value: number }[];
    };
  };
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `flag`. */
export interface FlagOptions {
  /** Refine the cells whose valueErrorBound is above this; see `norm` for other errors. */
  tolerance?: number;
  /** Refine the cells whose gradientErrorBound is above this. */
  gradientTolerance?: number;
  /** With L2, H1 or energy, `tolerance` is for the whole mesh's error in that norm: while it is not met, cells above an equal share are refined. Default: Linf for `tolerance`, L2 for `by`. */
  norm?: 'Linf' | 'L2' | 'H1' | 'energy';
  /** Refine the cells where a measure is below its limit, as { measure: limit } or a list of pairs. */
  floor?: { [k: string]: number } | [string, number][];
  /** Refine the cells where a measure is above its limit, as { measure: limit } or a list of pairs. */
  ceiling?: { [k: string]: number } | [string, number][];
  /** Refine the fewest cells that hold this share of the sum of squares of `by`. Default: 0.5, if there is a field and no other rule or metric. */
  dorfler?: number;
  /** Refine this many cells, the worst in `by`. */
  worst?: number;
  /** The measure that `dorfler`, `worst` and `coarsenFraction` rank cells by. Default: the error in `norm`, or edgeShapeEstimate if there is no field. */
  by?: string;
  /** The cell field with the solver's own estimate of each cell's error in `norm`, not squared. It takes the place of the estimated error in `tolerance` and `by`, and `norm` is L2 by default. `field`, if given, chooses the edges to split. */
  indicator?: string;
  /** Coarsen the cells that stay below this share of every tolerance and ceiling. */
  coarsenBelow?: number;
  /** Coarsen this share of the cells, the best in `by`. */
  coarsenFraction?: number;
  /** The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", { name, component, weight }, or a list of these. Default: the only field. */
  field?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The tensor field that holds the Hessian, which is then not recovered. */
  hessian?: string;
  /** The field that holds the metric: a positive definite tensor, or a scalar size. Several, such as those of successive time steps, are intersected. */
  metric?: string | string[];
  /** The PDE's diffusion tensor: a number, [xx, xy, yy], [xx, xy, yy, xz, yz, zz], a full matrix, or the name of a field. Default: the identity. */
  diffusion?: string | number | number[] | number[][];
  /** The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. Default: estimated from the field. */
  noise?: number;
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution. */
  axisymmetric?: 'x' | 'y';
  /** Sound cells are listed clockwise, or left-handed in 3D. Default: false. */
  clockwise?: boolean;
  /** The two measures that harmonicMean combines. Default: gradientShapeSmooth, conditioningShapeSmooth. */
  harmonicMeanOf?: string[];
  /** The weight of the first of them. Default: 0.5. */
  harmonicWeight?: number;
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `flag` gives for plain arrays. */
export interface FlagResult {
  /** How many cells were scored: those of the input, in its order. */
  cells: number;
  /** Where the Hessian came from. With a recovered one, bounds are estimates. */
  curvature: 'supplied' | 'recovered' | 'absent';
  /** The cells whose Jacobian determinant is negative somewhere. */
  inverted: number[];
  /** The other cells in which it reaches zero. */
  flat: number[];
  /** The cells that are not simplices, if a measure for simplices is in use. It holds 0 there. */
  notApplicable: number[];
  counts: { refine: number; keep: number; coarsen: number };
  rules: {
    /** The option that the rule comes from. */
    option: string;
    measure: string;
    /** 1 if it refines, -1 if it coarsens. */
    flag: number;
    /** The value of the measure at which it cuts. */
    limit: number;
    /** How many cells have it as their reason. */
    cells: number;
  }[];
  /** For each cell: refine (1), keep (0) or coarsen (-1). */
  flags: number[];
  /** For each cell, the index in `rules` of its reason, or -1. */
  reasons: number[];
  /** Two numbers for each cell: the vertices of the edge to split, or -1, -1 if it is not refined. */
  splitEdges: number[];
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `flag` gives if `mesh.points` is a typed array. */
export interface FlatFlagResult {
  /** How many cells were scored: those of the input, in its order. */
  cells: number;
  /** Where the Hessian came from. With a recovered one, bounds are estimates. */
  curvature: 'supplied' | 'recovered' | 'absent';
  /** The cells whose Jacobian determinant is negative somewhere. */
  inverted: Int32Array;
  /** The other cells in which it reaches zero. */
  flat: Int32Array;
  /** The cells that are not simplices, if a measure for simplices is in use. It holds 0 there. */
  notApplicable: Int32Array;
  counts: { refine: number; keep: number; coarsen: number };
  rules: {
    /** The option that the rule comes from. */
    option: string;
    measure: string;
    /** 1 if it refines, -1 if it coarsens. */
    flag: number;
    /** The value of the measure at which it cuts. */
    limit: number;
    /** How many cells have it as their reason. */
    cells: number;
  }[];
  /** For each cell: refine (1), keep (0) or coarsen (-1). */
  flags: Int32Array;
  /** For each cell, the index in `rules` of its reason, or -1. */
  reasons: Int32Array;
  /** Two numbers for each cell: the vertices of the edge to split, or -1, -1 if it is not refined. */
  splitEdges: Int32Array;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `convert`. */
export interface ConvertOptions {
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `convert` gives for plain arrays. */
export interface ConvertResult extends NestedDataset {
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `convert` gives if `mesh.points` is a typed array. */
export interface FlatConvertResult extends FlatDataset {
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `render`. */
export interface RenderOptions {
  /** A nodal field, cell field or measure to colour by. Default: `field`, or else the tags. */
  color?: string;
  /** The component of a vector or tensor to colour by, from 0. Default: its magnitude. */
  component?: number;
  /** The colour scale. Default: auto, logarithmic for cell values that crowd near zero. */
  scale?: 'auto' | 'linear' | 'log';
  /** The values at the two ends of the colour scale. Default: the least and the greatest. */
  range?: number[];
  /** The box to zoom to: xmin, ymin, xmax, ymax; in 3D xmin, ymin, zmin, xmax, ymax, zmax. */
  window?: number[];
  /** The width of the picture in pixels. Default: 1000. */
  width?: number;
  /** The height in pixels, without the legend. Default: what suits the mesh or the window. */
  height?: number;
  /** 3D: the direction from the mesh to the viewer. Default: 1, -1.6, 1.1. */
  view?: 'x' | 'y' | 'z' | number[];
  /** 3D: the normal of a cutting plane. What lies on the viewer's side of it is removed. */
  cut?: 'x' | 'y' | 'z' | number[];
  /** The plane's coordinate along its unit normal. Default: the mesh's middle. */
  cutAt?: number;
  /** flat slices through the cells; cells leaves them whole. Default: flat. */
  cutStyle?: 'flat' | 'cells';
  /** Draw the edges. Default: true. */
  edges?: boolean;
  /** Show tags in colour. Default: true. */
  tags?: boolean;
  /** Add the colour bar and the names of tags. Default: true. */
  legend?: boolean;
  /** A caption under the drawing. */
  title?: string;
  /** The field or fields to use: a name, a component as "v[1]" or "v.y", either with a weight as "name:2", { name, component, weight }, or a list of these. Default: the only field. */
  field?:
    | string
    | { name: string; component?: number; weight?: number }
    | (string | { name: string; component?: number; weight?: number })[];
  /** The tensor field that holds the Hessian, which is then not recovered. */
  hessian?: string;
  /** The field that holds the metric: a positive definite tensor, or a scalar size. Several, such as those of successive time steps, are intersected. */
  metric?: string | string[];
  /** The PDE's diffusion tensor: a number, [xx, xy, yy], [xx, xy, yy, xz, yz, zz], a full matrix, or the name of a field. Default: the identity. */
  diffusion?: string | number | number[] | number[][];
  /** The standard deviation of the noise in the field's values, which recovery smooths away; 0 takes them as exact. Default: estimated from the field. */
  noise?: number;
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution. */
  axisymmetric?: 'x' | 'y';
  /** Sound cells are listed clockwise, or left-handed in 3D. Default: false. */
  clockwise?: boolean;
  /** The two measures that harmonicMean combines. Default: gradientShapeSmooth, conditioningShapeSmooth. */
  harmonicMeanOf?: string[];
  /** The weight of the first of them. Default: 0.5. */
  harmonicWeight?: number;
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `render` gives for plain arrays. */
export interface RenderResult {
  /** Of the picture, in pixels. */
  width: number;
  /** Of the picture with its legend, in pixels. */
  height: number;
  /** The picture. */
  svg: string;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `render` gives if `mesh.points` is a typed array. */
export interface FlatRenderResult {
  /** Of the picture, in pixels. */
  width: number;
  /** Of the picture with its legend, in pixels. */
  height: number;
  /** The picture. */
  svg: string;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `transfer`. */
export interface TransferOptions {
  /** How nodal fields are carried: linear; quadratic, bounded by the values nearby; or conservative, which keeps integrals. Cell fields are always carried conservatively. Default: linear. */
  transfer?: 'linear' | 'quadratic' | 'conservative';
  /** Groups of fields that are one state, and are limited together: mass fractions keep their sum, and density, momentum and energy keep a positive pressure. Default: SU2's conserved variables, where the input has them. */
  coupled?: string[][];
  /** The number that stands for "no data" in the fields, or "NaN". Such values are not mixed with the others, and do not shape the mesh. */
  fillValue?: number | 'NaN' | 'nan';
  /** The axis that a 2D mesh turns about. Integrals and norms are then those over the solid of revolution. */
  axisymmetric?: 'x' | 'y';
  /** Pairs of facet tags, by number or name, whose sides match in both meshes. Periodic fields stay so. */
  periodic?: (number | string)[][];
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `transfer` gives for plain arrays. */
export interface TransferResult extends NestedDataset {
  /** Target vertices outside the mesh. They take the values at its nearest point. */
  projected: number;
  /** The greatest distance of such a vertex from the mesh. */
  projectedDistance: number;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `transfer` gives if `mesh.points` is a typed array. */
export interface FlatTransferResult extends FlatDataset {
  /** Target vertices outside the mesh. They take the values at its nearest point. */
  projected: number;
  /** The greatest distance of such a vertex from the mesh. */
  projectedDistance: number;
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `triangulate`. */
export interface TriangulateOptions {
  /** A point [x, y] inside each closed loop of segments that is to stay empty. */
  holes?: number[][];
  /** [x, y, tag]: the cells that the point reaches without crossing a segment get the tag. Default: 0. */
  regions?: number[][];
  /** What to fill: the convex hull, or what the segments enclose. Default: enclosed if that holds all the points, else hull. */
  domain?: 'hull' | 'enclosed';
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `triangulate` gives for plain arrays. */
export interface TriangulateResult extends Omit<NestedDataset, 'cellFields'> {
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `triangulate` gives if `mesh.points` is a typed array. */
export interface FlatTriangulateResult extends Omit<FlatDataset, 'cellFields'> {
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** The options of `inspect`. */
export interface InspectOptions {
  /** Join vertices that lie in one place, for files whose cells or pieces share none. Default: off, as the two faces of a crack have such vertices too. */
  mergePoints?: boolean;
  /** Seconds after which remeshing stops, and gives the best valid mesh so far with a warning. */
  timeBudget?: number;
}

/** What `inspect` gives for plain arrays. */
export interface InspectResult {
  /** Coordinates a point. */
  dimension: number;
  /** Below `dimension` for a surface; 0 for bare points. */
  cellDimension: number;
  /** The z of a 2D mesh that came with three coordinates. */
  planeZ?: number;
  counts: {
    vertices: number;
    cells: number;
    /** Listed facets. */
    facets: number;
    /** Listed lines of a volume mesh. */
    edges: number;
    /** Sides with one cell, listed or not, once cells are split into simplices. */
    boundaryFacets: number;
    /** Sets of cells that share no vertex with one another. */
    pieces: number;
    corners: number;
    ridges: number;
    /** Vertices, edges, facets and cells marked to be left untouched. */
    required: number;
  };
  cellKinds: { [k: string]: number };
  facetKinds: { [k: string]: number };
  extent: { min: number[]; max: number[] };
  /** The regions. */
  cellTags: {
    tag: number;
    name?: string;
    count: number;
    /** Total length, area or volume, by the corners of the elements. */
    size: number;
  }[];
  /** The tags of the listed facets. */
  facetTags: {
    tag: number;
    name?: string;
    count: number;
    /** Total length, area or volume, by the corners of the elements. */
    size: number;
  }[];
  /** The tags of the listed lines. */
  edgeTags: {
    tag: number;
    name?: string;
    count: number;
    /** Total length, area or volume, by the corners of the elements. */
    size: number;
  }[];
  /** Groups of elements, single points and node sets. */
  groups?: {
    name?: string;
    number?: number;
    of: 'cells' | 'facets' | 'edges' | 'points' | 'nodes';
    count: number;
    /** The tags that make up a group of elements. */
    tags?: number[];
  }[];
  /** Periodic points, curves and surfaces that the file lists. */
  periodicLinks?: number;
  /** The names of the sections that are only carried. */
  sections?: string[];
  /** Nodal fields, with the range of each component. */
  fields: {
    name: string;
    type: 'scalar' | 'vector' | 'tensor';
    /** Set where the values are labels. */
    integer?: boolean;
    /** Values that are NaN. The range leaves them out. */
    missing?: number;
    components: number;
    min: number[];
    max: number[];
  }[];
  cellFields: {
    name: string;
    type: 'scalar' | 'vector' | 'tensor';
    /** Set where the values are labels. */
    integer?: boolean;
    /** Values that are NaN. The range leaves them out. */
    missing?: number;
    components: number;
    min: number[];
    max: number[];
  }[];
  /** Whether no defect is an error. */
  valid: boolean;
  defects: {
    code: string;
    severity: 'error' | 'note';
    count: number;
    /** The first few cases. */
    messages: string[];
  }[];
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}

/** What `inspect` gives if `mesh.points` is a typed array. */
export interface FlatInspectResult {
  /** Coordinates a point. */
  dimension: number;
  /** Below `dimension` for a surface; 0 for bare points. */
  cellDimension: number;
  /** The z of a 2D mesh that came with three coordinates. */
  planeZ?: number;
  counts: {
    vertices: number;
    cells: number;
    /** Listed facets. */
    facets: number;
    /** Listed lines of a volume mesh. */
    edges: number;
    /** Sides with one cell, listed or not, once cells are split into simplices. */
    boundaryFacets: number;
    /** Sets of cells that share no vertex with one another. */
    pieces: number;
    corners: number;
    ridges: number;
    /** Vertices, edges, facets and cells marked to be left untouched. */
    required: number;
  };
  cellKinds: { [k: string]: number };
  facetKinds: { [k: string]: number };
  extent: { min: number[]; max: number[] };
  /** The regions. */
  cellTags: {
    tag: number;
    name?: string;
    count: number;
    /** Total length, area or volume, by the corners of the elements. */
    size: number;
  }[];
  /** The tags of the listed facets. */
  facetTags: {
    tag: number;
    name?: string;
    count: number;
    /** Total length, area or volume, by the corners of the elements. */
    size: number;
  }[];
  /** The tags of the listed lines. */
  edgeTags: {
    tag: number;
    name?: string;
    count: number;
    /** Total length, area or volume, by the corners of the elements. */
    size: number;
  }[];
  /** Groups of elements, single points and node sets. */
  groups?: {
    name?: string;
    number?: number;
    of: 'cells' | 'facets' | 'edges' | 'points' | 'nodes';
    count: number;
    /** The tags that make up a group of elements. */
    tags?: number[];
  }[];
  /** Periodic points, curves and surfaces that the file lists. */
  periodicLinks?: number;
  /** The names of the sections that are only carried. */
  sections?: string[];
  /** Nodal fields, with the range of each component. */
  fields: {
    name: string;
    type: 'scalar' | 'vector' | 'tensor';
    /** Set where the values are labels. */
    integer?: boolean;
    /** Values that are NaN. The range leaves them out. */
    missing?: number;
    components: number;
    min: number[];
    max: number[];
  }[];
  cellFields: {
    name: string;
    type: 'scalar' | 'vector' | 'tensor';
    /** Set where the values are labels. */
    integer?: boolean;
    /** Values that are NaN. The range leaves them out. */
    missing?: number;
    components: number;
    min: number[];
    max: number[];
  }[];
  /** Whether no defect is an error. */
  valid: boolean;
  defects: {
    code: string;
    severity: 'error' | 'note';
    count: number;
    /** The first few cases. */
    messages: string[];
  }[];
  /** What to know of a result that is still usable. */
  warnings: Warning[];
}
