// The vertex count's prediction and the kernel must agree on this. Both compilers read this file.

/** In an input cell whose smallest sizes differ by more, they are interpolated linearly. At 2 that changes them by 6%. */
export const STEEP_SIZE_RATIO = 2.0;
