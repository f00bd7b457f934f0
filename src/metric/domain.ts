import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import { cellVolume, SIMPLEX_SIDES } from '../mesh/simplex.js';

/** What building a metric needs to know of the mesh, worked out once. */
export class Domain {
  readonly mesh: CheckedMesh;
  readonly dim: CheckedMesh['dim'];
  readonly vertices: number;
  /** Each vertex's share of the area or volume: 0 if no cell uses it. */
  readonly vertexVolumes: Float64Array;
  readonly volume: number;
  /** The diagonal of the box round the cells. */
  readonly diameter: number;
  /** The largest absolute coordinate, which sets how finely points can be placed. */
  readonly reach: number;
  /** The sides that have one cell only, `dim` vertices each. */
  readonly boundary: Int32Array;

  private neighbourLists?: VertexLists;

  constructor(mesh: CheckedMesh) {
    this.mesh = mesh;
    this.dim = mesh.dim;
    this.vertices = vertexCount(mesh);
    this.vertexVolumes = shareVolumes(mesh);
    this.volume = this.vertexVolumes.reduce((sum, share) => sum + share, 0);
    const box = Array.from({ length: mesh.dim }, (_, axis) => this.extremes(mesh.points, mesh.dim, axis));
    this.diameter = Math.hypot(...box.map(([low, high]) => high - low));
    this.reach = Math.max(...box.flat().map(Math.abs));
    this.boundary = openSides(mesh);
  }

  get around(): VertexLists {
    return (this.neighbourLists ??= verticesAroundVertices(this.mesh.cells, this.dim + 1, this.vertices));
  }

  get usedVertices(): number {
    return this.vertexVolumes.reduce((count, share) => (share > 0 ? count + 1 : count), 0);
  }

  /** The least and greatest value of one component, over the vertices in use. */
  extremes(values: Float64Array, width: number, component: number): [number, number] {
    let low = Infinity,
      high = -Infinity;
    for (let v = 0; v < this.vertices; v++) {
      if (this.vertexVolumes[v] === 0) continue;
      const value = values[width * v + component];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return [low, high];
  }

  /** The widest spread of any component. */
  range({ width, values }: { width: number; values: Float64Array }): number {
    let range = 0;
    for (let component = 0; component < width; component++) {
      const [low, high] = this.extremes(values, width, component);
      range = Math.max(range, high - low);
    }
    return range;
  }

  /** Makes the solution surface as tall as the domain is wide, whatever the units of either. */
  defaultHeightScale(field: { width: number; values: Float64Array }): number {
    return this.diameter / (this.range(field) || this.diameter);
  }
}

function shareVolumes(mesh: CheckedMesh): Float64Array {
  const { dim, points, cells } = mesh;
  const volumes = new Float64Array(vertexCount(mesh));
  for (let cell = 0, at = 0; at < cells.length; cell++) {
    const share = Math.abs(cellVolume(dim, points, cells, cell)) / (dim + 1);
    for (let i = 0; i <= dim; i++) volumes[cells[at++]] += share;
  }
  return volumes;
}

function openSides({ dim, cells, neighbours }: CheckedMesh): Int32Array {
  const sides: number[] = [];
  for (let at = neighbours.indexOf(-1); at >= 0; at = neighbours.indexOf(-1, at + 1)) {
    const opposite = at % (dim + 1);
    for (let k = 0; k < dim; k++) sides.push(cells[at - opposite + SIMPLEX_SIDES[dim][dim * opposite + k]]);
  }
  return Int32Array.from(sides);
}
