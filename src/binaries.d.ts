/** The compiled kernels, in Base64. The build writes binaries.js. */
export const BINARIES: Record<'remesh2' | 'remesh3' | 'text', string>;
