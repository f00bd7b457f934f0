import type { Cavity } from '../cavity.js';
import { lengthPenalty } from '../objective.js';
import { Displacement } from './displacement.js';

/** Moves a boundary vertex along a curved entity, or together with its periodic copies, if that lowers the objective. */
export function moveConstrained(cavity: Cavity, v: number, step: Float64Array, share: number): boolean {
  const { mesh, objective } = cavity;
  const group = mesh.twins?.copiesOf(v).map(({ a }) => a) ?? [v];
  if (group.some((w) => mesh.rank[w] !== mesh.rank[v])) return false;
  const penalty = (): number => {
    let sum = 0;
    for (const w of group)
      for (let k = mesh.gatherRing(w) - 1; k >= 0; k--) sum += lengthPenalty(mesh.length4(w, mesh.ring[k]));
    return objective.lengthWeight * sum;
  };
  const misfit = (): number => Math.max(1, ...group.map((w) => mesh.curved?.misfitAround(w) ?? 0));
  const displacement = new Displacement(cavity);
  let change = -penalty(),
    before = objective.distortionLimit,
    after = 1;
  const misfitBefore = misfit();
  displacement.add(v, step, share, true);
  for (const cell of displacement.cells) {
    displacement.measure(cell);
    change += objective.energy - cavity.energy[cell];
    before = Math.max(before, cavity.distortion[cell]);
    after = Math.max(after, objective.distortion);
  }
  const better = change + penalty() < 0 && after <= before && after < Infinity && misfit() <= misfitBefore;
  if (better) displacement.keep();
  else displacement.undo();
  return better;
}
