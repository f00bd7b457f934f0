// The numbers behind the preset for flows. Each was chosen by the forces that SU2 gave on airfoils, in subsonic,
// transonic, laminar and turbulent flow. A `width` is the mean edge length of the new wall.

export const FLOW_TUNING = {
  volume: {
    /** The speed's weight beside the pressure's. It finds shear layers, but chases a wake for as far as that goes. */
    speedWeight: 0.3,
    /** So its weight falls with the square of the distance beyond this share of the body's length. */
    wakeReach: 0.3,
    /** Without a bound, each cycle would halve the cells in a shock. It counts as a front this many widths thick. */
    shockThickness: 1.5,
    /** A finite volume scheme is of second order only where neighbouring cells are alike. In 3D that costs more. */
    gradation: { 2: 1.5, 3: 2 },
    /** Thinner cells in a shock gain nothing for the forces, and their time steps slow the solver down. */
    maxAspect: { 2: 10, 3: 20 },
  },
  wall: {
    gradation: { 2: 1.15, 3: 1.6 },
    /** The solution's weight beside the wall's own shape. Spacing that follows the solution closely scatters the lift. */
    solutionWeight: 0.6,
    /** Nor does a shock make the wall's edges shorter than this share of what its shape asks for. */
    leastSpacing: 0.2,
    /** Spacing stops falling this many body lengths from a sharp edge, over the mesh's count to the power 2 / dim. */
    sharpEdgeSpacing: 4,
    /** Columns that lean round a sharp edge are not lengthened: the bulge in the top cost 0.002 in lift. */
    mostStretch: 1,
    /** No layer takes more of all vertices than this. */
    mostShare: 0.7,
  },
  /** The wall has `vertices` times the mesh's count to the power (dim - 1) / dim, and its layer a `share` of that count. */
  slip: { vertices: { 2: 3, 3: 3.5 }, share: 0.3, firstAspect: 0.5, growth: 1.08, thicknessPower: 0.7 },
  /** Heights are in units of the distance over which the shear on the wall would reach the free stream's speed. */
  laminar: { vertices: { 2: 1.9, 3: 2 }, share: 0.45, first: 0.06, thickness: 4, thicknessPower: 0.5 },
  turbulent: {
    vertices: { 2: 2.4, 3: 2 },
    /** In the same units: a y+ of about 2. */
    first: 0.09,
    /** A first row with this share of the free stream's speed is in the log layer, and meant for wall functions. */
    wallFunctionSpeed: 0.4,
    growth: { 2: 1.22, 3: 1.35 },
    /** The last row's height over the width. */
    lastAspect: 0.4,
    thicknessPower: 0.3,
  },
  /** A first row is never higher than this for the length of its edges. */
  mostFirstAspect: 0.7,
};
