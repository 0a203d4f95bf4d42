// How the modules that scripts/wasm.build.mjs makes are compiled and bound.
import { createRequire } from 'node:module';

export interface WasmMemory<Buffer extends ArrayBufferLike = SharedArrayBuffer> {
  readonly buffer: Buffer;
}

export type WasmModule = object;

// TypeScript declares WebAssembly only for browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => WasmModule;
  Instance: new (module: WasmModule, imports?: object) => { exports: unknown };
};

export const WASM_PAGE_BYTES = 2 ** 16;

const nodeMajor = Number.parseInt(process.versions.node);

/** Runs `work` with one of V8's flags changed. Left so, it would void Node's caches of code. */
function withV8Flag<T>(name: string, isOn: boolean, work: () => T): T {
  const v8 = createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString(`--${isOn ? '' : 'no-'}${name}`);
  try {
    return work();
  } finally {
    v8.setFlagsFromString(`--${isOn ? 'no-' : ''}${name}`);
  }
}

/** Node 24 reserves 16 GiB around every 64-bit memory, unless it and its modules are made in here. */
export function withoutGuardPages<T>(work: () => T): T {
  return nodeMajor < 24 ? work() : withV8Flag('wasm-memory64-trap-handling', false, work);
}

/** Before Node 24, V8 compares each access to a 64-bit memory with its end, unless compiled in here. */
export function withoutBoundsChecks<T>(work: () => T): T {
  return nodeMajor < 24 ? withV8Flag('wasm-bounds-checks', false, work) : work();
}

function compileBytes(bytes: Uint8Array): WasmModule {
  try {
    return new WebAssembly.Module(bytes);
  } catch (error) {
    // Node 20 and early releases of 22 have 64-bit memories behind a flag.
    if (nodeMajor >= 24) throw error;
    return withV8Flag('experimental-wasm-memory64', true, () => new WebAssembly.Module(bytes));
  }
}

/** A module that is compiled when it is first needed. */
export function lazyModule(base64: string): () => WasmModule {
  let module: WasmModule | undefined;
  return () => (module ??= compileBytes(Buffer.from(base64, 'base64')));
}

export function instantiate<Exports>(module: WasmModule, imports: object): Exports {
  return new WebAssembly.Instance(module, imports).exports as Exports;
}

/** Node 20 cannot make one directly, so a module is spelt out that holds nothing else. */
export function sharedMemory64(pages: number): WasmMemory {
  const size = [0x80 | (pages & 0x7f), 0x80 | ((pages >> 7) & 0x7f), pages >> 14];
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  // Section 5: one memory, which has a maximum (1), is shared (2) and is 64-bit (4).
  const memory = [5, 8, 1, 1 | 2 | 4, ...size, ...size];
  // Section 7: one export, named "m", of memory 0.
  const exported = [7, 5, 1, 1, 0x6d, 2, 0];
  const module = compileBytes(Uint8Array.from([...header, ...memory, ...exported]));
  return instantiate<{ m: WasmMemory }>(module, {}).m;
}
