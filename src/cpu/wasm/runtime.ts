// Node's WebAssembly. TypeScript has its types only among those of browsers.
import { Os9Error } from '../../os9/error.js';

export type Callable = (...values: number[]) => number;

export interface LinearMemory {
  readonly buffer: ArrayBuffer;
}

export interface FunctionTable {
  readonly length: number;
  get(index: number): Callable;
  set(index: number, entry: Callable | null): void;
  grow(count: number): number;
}

declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => LinearMemory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const pageSize = 0x10000;

export function allocate(size: number): LinearMemory {
  if (typeof WebAssembly === 'undefined') {
    throw new Os9Error('the emulator needs WebAssembly; run Node without --jitless');
  }
  const pages = Math.ceil(size / pageSize);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    // V8 reserves 10 GB of addresses around any memory, to catch accesses outside it.
    const cure = 'raise ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler';
    throw new Os9Error(`no address space for the emulator's memory; ${cure}`);
  }
}

/** Checks the module. V8 compiles each function at its first call, and again once it is hot. */
export function compile(bytes: Uint8Array): object {
  return new WebAssembly.Module(bytes);
}

export function instantiate<Exports>(module: object, env: object): Exports {
  return new WebAssembly.Instance(module, { env }).exports as Exports;
}
