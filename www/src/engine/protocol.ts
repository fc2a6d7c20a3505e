import type * as wasm from "../../wasm/busywait";

type Exports = Omit<typeof wasm, "default" | "initSync">;

/** The name of a function that the wasm module exports. */
export type Name = keyof Exports;
export type Arguments<N extends Name> = Parameters<Exports[N]>;
export type Result<N extends Name> = ReturnType<Exports[N]>;

export type Request = { module: WebAssembly.Module } | { name: Name; arguments: unknown[] };

/** After a crash the module's memory cannot be trusted, and the worker is replaced. */
export type Reply =
  { missing: Name } | { progress: number } | { value: unknown } | { error: string; crashed: boolean };
