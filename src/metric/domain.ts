import { openSides, sideVertices, type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { ONE_THREAD, type Team } from '../runtime/tasks.js';
import { type Creases, findCreases } from './creases.js';

/** What building a metric needs to know of the mesh, worked out once. */
export class Domain {
  readonly mesh: CheckedMesh;
  readonly dim: CheckedMesh['dim'];
  readonly vertices: number;
  readonly team: Team;
  /** The sides that have one cell only, `dim` vertices each. */
  readonly boundary: number[];

  private neighbourLists?: VertexLists;
  private creaseList?: Creases;
  private shares?: Float64Array;
  private corners?: [number, number][];

  constructor(mesh: CheckedMesh, team: Team = ONE_THREAD) {
    this.mesh = mesh;
    this.dim = mesh.dim;
    this.vertices = vertexCount(mesh);
    this.team = team;
    this.boundary = openSides(mesh.neighbours).flatMap((side) => sideVertices(mesh.dim, mesh.cells, side));
  }

  /** Each vertex's share of the area or volume: 0 if no cell uses it. */
  get vertexVolumes(): Float64Array {
    return (this.shares ??= shareVolumes(this.mesh));
  }

  get volume(): number {
    return this.vertexVolumes.reduce((sum, share) => sum + share, 0);
  }

  /** The diagonal of the box round the cells. */
  get diameter(): number {
    return Math.hypot(...this.box.map(([low, high]) => high - low));
  }

  /** In absolute value. It sets how finely points can be placed. */
  get largestCoordinate(): number {
    return Math.max(...this.box.flat().map(Math.abs));
  }

  private get box(): [number, number][] {
    const { dim, points } = this.mesh;
    return (this.corners ??= Array.from({ length: dim }, (_, axis) => this.extremes(points, dim, axis)));
  }

  get around(): VertexLists {
    return (this.neighbourLists ??= verticesAroundVertices(this.mesh.cells, this.dim + 1, this.vertices));
  }

  /** Of the boundary, in 3D. */
  get creases(): Creases {
    return (this.creaseList ??= findCreases(this.mesh.points, this.boundary));
  }

  get usedVertices(): number {
    return this.vertexVolumes.reduce((count, share) => (share > 0 ? count + 1 : count), 0);
  }

  /** The least and greatest value of one component, over the vertices in use. */
  extremes(values: Float64Array, width: number, component: number): [number, number] {
    const { vertexVolumes } = this;
    let low = Infinity,
      high = -Infinity;
    for (let v = 0; v < this.vertices; v++) {
      if (vertexVolumes[v] === 0) continue;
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

export function shareVolumes(mesh: Pick<CheckedMesh, 'dim' | 'points' | 'cells'>): Float64Array {
  const { dim, points, cells } = mesh;
  const volumes = new Float64Array(vertexCount(mesh));
  for (let cell = 0, at = 0; at < cells.length; cell++) {
    const share = Math.abs(cellVolume(dim, points, cells, cell)) / (dim + 1);
    for (let i = 0; i <= dim; i++) volumes[cells[at++]] += share;
  }
  return volumes;
}
