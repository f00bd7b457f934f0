import type { Editor } from '../editor.js';
import { snapAll } from '../operators/snap.js';
import { improve } from './improve.js';

const MAX_ROUNDS = 12;

/** Brings the last vertices that lie on chords onto their curved boundary. Each round makes room for the next. */
export function settleOnShape(editor: Editor): void {
  for (let round = 0; editor.mesh.curved && round < MAX_ROUNDS && snapAll(editor.cavity) > 0; round++) improve(editor);
}
