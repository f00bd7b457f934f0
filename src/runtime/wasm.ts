// Starts the WebAssembly modules that the build compiles from src/kernel.
import { BINARIES } from '../binaries.js';
import { LimitError } from '../errors.js';

// The viewer's type check comes by here, and has none of Node's types.
declare const Buffer: { from(text: string, encoding: 'base64'): Uint8Array };
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const modules = new Map<keyof typeof BINARIES, object>();

/** `host` has the functions that the module's host.ts declares. */
export function instantiate<Exports>(name: keyof typeof BINARIES, host: object): Exports {
  if (!modules.has(name)) modules.set(name, new WebAssembly.Module(Buffer.from(BINARIES[name], 'base64')));
  try {
    return new WebAssembly.Instance(modules.get(name)!, { host }).exports as Exports;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new LimitError(
      'address-space',
      'This process may not reserve the addresses that WebAssembly asks for. ' +
        'Start Node with --disable-wasm-trap-handler, or raise `ulimit -v`.',
    );
  }
}
