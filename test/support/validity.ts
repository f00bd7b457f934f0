// Shares no code with the product, so that a fault there cannot hide itself.

const rows = (array, width) =>
  Array.from({ length: array.length / width }, (_, k) => Array.from(array.subarray(width * k, width * k + width)));
const keyOf = (vertices) => vertices.toSorted((a, b) => a - b).join();
const cross = (u, v) => [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];

function spokes({ dim, points }, [first, ...others]) {
  return others.map((v) => [0, 1, 2].map((i) => (i < dim ? points[dim * v + i] - points[dim * first + i] : 0)));
}

/** Signed area or volume of the cell with these vertices. */
export function signedSize(mesh, vertices) {
  const [u, v, w] = spokes(mesh, vertices);
  const normal = cross(u, v);
  return w ? (normal[0] * w[0] + normal[1] * w[1] + normal[2] * w[2]) / 6 : normal[2] / 2;
}

function sizeOfFacet(mesh, vertices) {
  const [u, v] = spokes(mesh, vertices);
  return v ? Math.hypot(...cross(u, v)) / 2 : Math.hypot(...u);
}

/** Maps such names as "cell tag 1" and "facet tag 2" to their total size. */
export function sizesOfTags(mesh) {
  const sizes = new Map();
  const add = (name, size) => sizes.set(name, (sizes.get(name) ?? 0) + size);
  rows(mesh.cells, mesh.dim + 1).forEach((cell, c) =>
    add(`cell tag ${mesh.cellTags[c]}`, Math.abs(signedSize(mesh, cell))),
  );
  rows(mesh.facets, mesh.dim).forEach((facet, f) => add(`facet tag ${mesh.facetTags[f]}`, sizeOfFacet(mesh, facet)));
  return sizes;
}

/** A SimplexMesh as it is, or the simplices of a Mesh. */
export function asSimplices(mesh) {
  if (!mesh.cells.nodes) return mesh;
  const { dim, points, cells, facets } = mesh;
  return { dim, points, cells: cells.nodes, cellTags: cells.tags, facets: facets.nodes, facetTags: facets.tags };
}

function arrayFaults({ dim, points, cells, cellTags, facets, facetTags }) {
  const inRange = (v) => v >= 0 && v < points.length / dim;
  return [
    cells.length === 0 && 'no cells',
    !points.every(Number.isFinite) && 'a coordinate is not finite',
    cells.length !== (dim + 1) * cellTags.length && 'cells and their tags differ in number',
    facets.length !== dim * facetTags.length && 'facets and their tags differ in number',
    !(cells.every(inRange) && facets.every(inRange)) && 'an index is out of range',
  ].filter(Boolean);
}

/** For each side, its direction (1 or -1) in each cell that has it. */
function sideDirections(cells) {
  const sides = new Map();
  for (const cell of cells) {
    cell.forEach((_, i) => {
      const side = cell.toSpliced(i, 1);
      const swaps = side.reduce((sum, v, k) => sum + side.slice(k).filter((w) => w < v).length, i);
      const key = keyOf(side);
      sides.set(key, [...(sides.get(key) ?? []), swaps % 2 ? -1 : 1]);
    });
  }
  return sides;
}

/**
 * All that is wrong with a SimplexMesh, or a Mesh of simplices: none if cells are positive and conforming, every open
 * side is listed once, and every vertex is used. With `original`, each tag must keep its size to a relative `tolerance`.
 */
export function meshFaults(given, { original, tolerance = 1e-9, allowUnused = false } = {}) {
  const mesh = asSimplices(given);
  const faults = arrayFaults(mesh);
  if (faults.length > 0) return faults;
  const cells = rows(mesh.cells, mesh.dim + 1);
  cells.forEach((cell, c) => signedSize(mesh, cell) > 0 || faults.push(`cell ${c} is not positive`));
  const sides = sideDirections(cells);
  const listed = new Set();
  for (const key of rows(mesh.facets, mesh.dim).map(keyOf)) {
    if (listed.has(key)) faults.push(`facet ${key} is listed twice`);
    if (!sides.has(key)) faults.push(`facet ${key} is no side of a cell`);
    listed.add(key);
  }
  for (const [key, directions] of sides) {
    if (directions.length > 2) faults.push(`side ${key} has ${directions.length} cells`);
    else if (directions[0] === directions[1]) faults.push(`side ${key} has both cells on one side`);
    else if (directions.length === 1 && !listed.has(key)) faults.push(`open side ${key} is not listed`);
  }
  const unused = mesh.points.length / mesh.dim - new Set(mesh.cells).size;
  if (unused > 0 && !allowUnused) faults.push(`${unused} unused vertices`);
  if (!original) return faults;
  const [before, after] = [sizesOfTags(asSimplices(original)), sizesOfTags(mesh)];
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const [was, is] = [before.get(name) ?? 0, after.get(name) ?? 0];
    if (!(Math.abs(is - was) <= tolerance * was)) faults.push(`${name} had size ${was} and has ${is}`);
  }
  return faults;
}

/** Throws with the first few of `meshFaults`. */
export function expectValid(mesh, options) {
  const faults = meshFaults(mesh, options);
  if (faults.length > 0) throw new Error(`The mesh has ${faults.length} faults: ${faults.slice(0, 5).join('; ')}`);
}
