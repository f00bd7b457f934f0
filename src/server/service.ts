import type { JobDesk } from '../jobs/desk.js';
import type { Engine } from '../jobs/engine.js';
import type { Admission } from './admission.js';
import type { Answers } from './answers.js';

/** What the routes work with. */
export interface Service {
  engine: Engine;
  admission: Admission;
  answers: Answers;
  desk: JobDesk;
}
