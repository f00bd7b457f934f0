// Both the kernel and its callers in formats/io import these.

/** How much text the kernel reads or prints at a time. */
export const WINDOW_BYTES = 1 << 17;
/** The most that printing one number, and what follows it, touches. */
export const NUMBER_BYTES = 32;
