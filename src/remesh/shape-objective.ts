import { CellShape } from './distortion.js';
import { distortionAt, type Objective, PENALTY_CAP, type Trial } from './objective.js';
import { NONE } from './simplex-table.js';
import type { WorkMesh } from './work-mesh.js';

const SETTINGS = {
  2: {
    lengthWeight: 0.15,
    floor: 0.7,
    swapBelow: 0.88,
    leastGain: 0.02,
    typical: 1,
  },
  3: {
    lengthWeight: 0.6,
    floor: 0.6,
    swapBelow: 0.78,
    leastGain: 0.2,
    typical: 1.4,
  },
};
/** Neighbours move in turn, so going a little past each one's best place converges sooner. */
const OVERSHOOT = 1.2;

/** Cells that are regular in the metric, with unit edges. The energy is the squared distortion, so slivers cost most. */
export class ShapeObjective implements Objective {
  energy = 0.5;
  distortion = 1.5;
  readonly lengthWeight: number;
  readonly distortionLimit: number;
  readonly swapAbove: number;
  readonly leastGain: number;

  private readonly mesh: WorkMesh;
  private readonly shape: CellShape;
  /** Taken off each energy, so that a swap which changes the number of cells is judged fairly. */
  private readonly typicalEnergy: number;
  /** The gradient (3 numbers) and Hessian (6) of the energy round a vertex. */
  private readonly model = new Float64Array(9);

  constructor(mesh: WorkMesh) {
    const settings = SETTINGS[mesh.dim];
    this.mesh = mesh;
    this.shape = new CellShape(mesh);
    this.lengthWeight = settings.lengthWeight;
    this.distortionLimit = distortionAt(mesh.dim, settings.floor);
    this.swapAbove = distortionAt(mesh.dim, settings.swapBelow);
    this.typicalEnergy = settings.typical;
    this.leastGain = settings.leastGain;
  }

  measure(a: number, b: number, c: number, d: number): void {
    const { shape } = this;
    if (this.mesh.dim === 2) shape.triangle(a, b, c);
    else shape.tetrahedron(a, b, c, d);
    this.distortion = shape.distortion;
    this.energy = shape.distortion * shape.distortion - this.typicalEnergy;
  }

  /** One Newton step, with the metrics held still. */
  proposeStep(v: number, trial: Trial): void {
    const { model } = this,
      { directions, count, step } = trial;
    if (this.mesh.dim === 2) this.modelTriangles(v, trial);
    else this.modelTetrahedra(v, trial);
    this.modelEdges(v, trial.ringSize);
    let gain = 0;
    step[0] = step[1] = step[2] = 0;
    // Conjugate directions solve the small system within any subspace.
    for (let i = 0; i < 3 * count; i += 3) {
      const x = directions[i],
        y = directions[i + 1],
        z = directions[i + 2];
      const hx = model[3] * x + model[4] * y + model[6] * z;
      const hy = model[4] * x + model[5] * y + model[7] * z;
      const hz = model[6] * x + model[7] * y + model[8] * z;
      const curvature = hx * x + hy * y + hz * z;
      const slope = model[0] * x + model[1] * y + model[2] * z;
      const distance = (-OVERSHOOT * slope) / curvature;
      gain += (slope * slope) / (2 * curvature);
      step[0] += distance * x;
      step[1] += distance * y;
      step[2] += distance * z;
      for (let j = i + 3; j < 3 * count; j += 3) {
        const share = (hx * directions[j] + hy * directions[j + 1] + hz * directions[j + 2]) / curvature;
        directions[j] -= share * x;
        directions[j + 1] -= share * y;
        directions[j + 2] -= share * z;
      }
    }
    trial.gain = gain;
  }

  // With S the sum of squared lengths and J the Jacobian, the energy is E = k S^dim / J².
  // The Hessian taken is E (dim S''/S + c J' J'ᵀ/J²), with c = 0 for a regular cell: it is never indefinite.
  private modelTriangles(v: number, { energies }: Trial): void {
    const { model, typicalEnergy } = this;
    const { points, metric, density, cells } = this.mesh;
    const { nodes, next } = cells;
    const x = points[2 * v],
      y = points[2 * v + 1];
    let gx = 0,
      gy = 0,
      hxx = 0,
      hxy = 0,
      hyy = 0;
    for (let corner = cells.first[v]; corner !== NONE; corner = next[corner]) {
      const i = corner & 3;
      const b = nodes[i === 2 ? corner - 2 : corner + 1],
        c = nodes[i === 0 ? corner + 2 : corner - 1];
      const denser = density[c] > density[b] ? c : b,
        m = 3 * (density[denser] > density[v] ? denser : v);
      const xx = metric[m],
        xy = metric[m + 1],
        yy = metric[m + 2];
      const bx = x - points[2 * b],
        by = y - points[2 * b + 1],
        cx = x - points[2 * c],
        cy = y - points[2 * c + 1];
      const sx = bx + cx,
        sy = by + cy,
        ex = bx - cx,
        ey = by - cy;
      const mx = xx * sx + xy * sy,
        my = xy * sx + yy * sy;
      const squares = (mx * sx + my * sy + 3 * (xx * ex * ex + 2 * xy * ex * ey + yy * ey * ey)) / 2;
      const energy = energies[corner >> 2] + typicalEnergy;
      const pull = (4 * energy) / squares,
        inverse = 1 / (bx * cy - by * cx);
      const nx = -ey * inverse,
        ny = ex * inverse,
        stiffness = 6 * (energy - 1);
      gx += pull * mx - 2 * energy * nx;
      gy += pull * my - 2 * energy * ny;
      hxx += 2 * pull * xx + stiffness * nx * nx;
      hxy += 2 * pull * xy + stiffness * nx * ny;
      hyy += 2 * pull * yy + stiffness * ny * ny;
    }
    model[0] = gx;
    model[1] = gy;
    model[3] = hxx;
    model[4] = hxy;
    model[5] = hyy;
  }

  private modelTetrahedra(v: number, { energies }: Trial): void {
    const { model, typicalEnergy } = this;
    const { points, metric, density, cells } = this.mesh;
    const { nodes, next } = cells;
    const vx = points[3 * v],
      vy = points[3 * v + 1],
      vz = points[3 * v + 2];
    let gx = 0,
      gy = 0,
      gz = 0,
      hxx = 0,
      hxy = 0,
      hyy = 0,
      hxz = 0,
      hyz = 0,
      hzz = 0;
    for (let corner = cells.first[v]; corner !== NONE; corner = next[corner]) {
      const b = nodes[corner ^ 1],
        c = nodes[corner ^ 2],
        d = nodes[corner ^ 3];
      const left = density[b] > density[v] ? b : v,
        right = density[d] > density[c] ? d : c;
      const top = density[right] > density[left] ? right : left,
        m = 6 * top;
      const xx = metric[m],
        xy = metric[m + 1],
        yy = metric[m + 2],
        xz = metric[m + 3],
        yz = metric[m + 4],
        zz = metric[m + 5];
      const x = points[3 * b],
        y = points[3 * b + 1],
        z = points[3 * b + 2];
      const cx = points[3 * c] - x,
        cy = points[3 * c + 1] - y,
        cz = points[3 * c + 2] - z;
      const dx = points[3 * d] - x,
        dy = points[3 * d + 1] - y,
        dz = points[3 * d + 2] - z;
      const ax = vx - x,
        ay = vy - y,
        az = vz - z;
      const sx = 3 * ax - cx - dx,
        sy = 3 * ay - cy - dy,
        sz = 3 * az - cz - dz;
      const mx = xx * sx + xy * sy + xz * sz,
        my = xy * sx + yy * sy + yz * sz,
        mz = xz * sx + yz * sy + zz * sz;
      const base =
        xx * (cx * (cx - dx) + dx * dx) +
        yy * (cy * (cy - dy) + dy * dy) +
        zz * (cz * (cz - dz) + dz * dz) +
        xy * (cx * (2 * cy - dy) + dx * (2 * dy - cy)) +
        xz * (cx * (2 * cz - dz) + dx * (2 * dz - cz)) +
        yz * (cy * (2 * cz - dz) + dy * (2 * dz - cz));
      const squares = (mx * sx + my * sy + mz * sz + 8 * base) / 3;
      let nx = dy * cz - dz * cy,
        ny = dz * cx - dx * cz,
        nz = dx * cy - dy * cx;
      const energy = energies[corner >> 2] + typicalEnergy;
      const pull = (6 * energy) / squares,
        inverse = 1 / (nx * ax + ny * ay + nz * az),
        stiffness = 4 * (energy - 1);
      nx *= inverse;
      ny *= inverse;
      nz *= inverse;
      gx += pull * mx - 2 * energy * nx;
      gy += pull * my - 2 * energy * ny;
      gz += pull * mz - 2 * energy * nz;
      hxx += 3 * pull * xx + stiffness * nx * nx;
      hxy += 3 * pull * xy + stiffness * nx * ny;
      hyy += 3 * pull * yy + stiffness * ny * ny;
      hxz += 3 * pull * xz + stiffness * nx * nz;
      hyz += 3 * pull * yz + stiffness * ny * nz;
      hzz += 3 * pull * zz + stiffness * nz * nz;
    }
    model[0] = gx;
    model[1] = gy;
    model[2] = gz;
    model[3] = hxx;
    model[4] = hxy;
    model[5] = hyy;
    model[6] = hxz;
    model[7] = hyz;
    model[8] = hzz;
  }

  private modelEdges(v: number, ringSize: number): void {
    const { mesh, model, lengthWeight } = this;
    const { dim, points, metric, ring } = mesh;
    const m = 3 * (dim - 1) * v,
      solid = dim === 3;
    const xx = metric[m],
      xy = metric[m + 1],
      yy = metric[m + 2];
    const xz = solid ? metric[m + 3] : 0,
      yz = solid ? metric[m + 4] : 0,
      zz = solid ? metric[m + 5] : 0;
    for (let k = 0; k < ringSize; k++) {
      const other = ring[k],
        length4 = mesh.length4(v, other),
        inverse = 1 / length4;
      if (length4 + inverse - 2 > PENALTY_CAP) continue;
      const x = points[dim * v] - points[dim * other],
        y = points[dim * v + 1] - points[dim * other + 1];
      const z = solid ? points[3 * v + 2] - points[3 * other + 2] : 0;
      const mx = xx * x + xy * y + xz * z,
        my = xy * x + yy * y + yz * z,
        mz = xz * x + yz * y + zz * z;
      // The gradient of ln l⁴ is this times Me.
      const rate = 4 / (mx * x + my * y + mz * z);
      const pull = lengthWeight * (length4 - inverse) * rate,
        stiffness = lengthWeight * (length4 + inverse) * rate * rate;
      model[0] += pull * mx;
      model[1] += pull * my;
      model[3] += stiffness * mx * mx;
      model[4] += stiffness * mx * my;
      model[5] += stiffness * my * my;
      if (!solid) continue;
      model[2] += pull * mz;
      model[6] += stiffness * mx * mz;
      model[7] += stiffness * my * mz;
      model[8] += stiffness * mz * mz;
    }
  }
}
