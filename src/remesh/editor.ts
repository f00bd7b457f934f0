import { Cavity } from './cavity.js';
import type { Objective } from './objective.js';
import { Mover } from './operators/move.js';
import { Swapper } from './operators/swap.js';
import type { WorkMesh } from './work-mesh.js';

/** A mesh, what it is judged by, and the operators that share that judgement: all that a stage needs. */
export interface Editor {
  mesh: WorkMesh;
  objective: Objective;
  cavity: Cavity;
  swapper: Swapper;
  mover: Mover;
}

export function createEditor(mesh: WorkMesh, objective: Objective): Editor {
  const cavity = new Cavity(mesh, objective);
  return { mesh, objective, cavity, swapper: new Swapper(cavity), mover: new Mover(cavity) };
}
