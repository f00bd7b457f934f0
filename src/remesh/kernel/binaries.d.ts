/** The compiled kernel for each dimension, in Base64. The build writes binaries.js. */
export const BINARIES: Record<2 | 3, string>;
