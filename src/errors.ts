/** The caller's input is at fault. `code` is stable; the message names the cause and the place. */
export class InputError extends Error {
  override name = 'InputError';
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** The input is sound, but larger than a configured limit allows. */
export class LimitError extends InputError {
  override name = 'LimitError';
}
