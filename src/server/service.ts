import type { JobDesk } from '../jobs/desk.js';
import type { Engine } from '../jobs/engine.js';
import type { Admission } from './admission.js';

/** What the routes work with. */
export interface Service {
  engine: Engine;
  admission: Admission;
  desk: JobDesk;
}
