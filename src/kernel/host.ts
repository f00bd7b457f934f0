// What the kernel asks of its caller. Points pass both ways through `probe`.
import { Doubles } from './base/memory';
import { PROBE_WIDTH } from './shared';

export const probe = changetype<Doubles>(memory.data(PROBE_WIDTH * 8));

/** Makes the memory at least this large, or throws. */
export declare function growMemory(bytes: f64): void;
export declare function isOutOfTime(): bool;
/** Throws. A failed `assert` of the checked build calls it. */
export declare function fail(message: string | null, file: string | null, line: u32, column: u32): void;

/** Writes a cell of the input mesh, as shared.ts lays it out. */
export declare function readCell(cell: i32, to: usize): void;
/** Writes a vertex of the input mesh: its point, its metric, and its row of derivatives. */
export declare function readVertex(vertex: i32, to: usize): void;

/** Puts a vertex of the job's part into the probe, and writes the rest of it as shared.ts lays it out. */
export declare function readPartVertex(vertex: i32, to: usize): void;

/** These are `Projector`'s methods, and `PullBack.find`. */
export declare function projectProbe(onRidge: bool, element: i32): i32;
export declare function elementAt(onRidge: bool, vertex: i32, entity: i32): i32;
export declare function facetBeside(ridge: i32, patch: i32): i32;
export declare function pullProbeBack(wall: i32): void;
