/** Writes 10^exponent as the unevaluated sum of two doubles. */
export declare function readPower(exponent: i32, to: usize): void;
/** Prints a number as JavaScript does, and returns where it ends. */
export declare function printUnusual(value: f64, at: usize): usize;
