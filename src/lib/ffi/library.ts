// Bindings to C libraries, one file each. This one declares a library or a file of native/, to be bound at first use.

import { dlopen, type FFIFunction, JSCallback, type Pointer } from "bun:ffi";
import { messageOf, WltkError } from "../base/errors";

export type { Pointer };

interface ArgumentTypes {
  i8: number;
  u8: number;
  i16: number;
  u16: number;
  i32: number;
  u32: number;
  i64_fast: number;
  f64: number;
  bool: boolean;
  ptr: Pointer | NodeJS.TypedArray | null;
}
type ResultTypes = Omit<ArgumentTypes, "ptr"> & { ptr: Pointer | null; void: undefined };

/** A C function: its argument types, then its result type. `i64_fast` serves for `long`, `size_t` and `off_t`. */
export type Signature = readonly [readonly (keyof ArgumentTypes)[], keyof ResultTypes];

type Values<Names, Types> = { -readonly [I in keyof Names]: Types[Names[I] & keyof Types] } & unknown[];

export type Functions<Signatures extends Record<string, Signature>> = {
  readonly [Name in keyof Signatures]: (
    ...args: Values<Signatures[Name][0], ArgumentTypes>
  ) => ResultTypes[Signatures[Name][1]];
};

/** The package that holds a shared library, by distribution. */
export interface Packages {
  debian: string;
  fedora: string;
  arch: string;
}

export function installHint({ debian, fedora, arch }: Packages): string {
  return `install ${debian} (Debian, Ubuntu), ${fedora} (Fedora) or ${arch} (Arch)`;
}

/** Bun turns its compiler off without a word when it cannot reserve room for the code. */
const NO_JIT =
  "Bun's JIT compiler is off, and calling C needs it; raise ulimit -v and ulimit -d to 4 GB, or unset BUN_JSC_useJIT";

/** Declares a shared library. Nothing is opened or bound before a function's first use. */
export function sharedLibrary<const Signatures extends Record<string, Signature>>(
  file: string,
  packages: Packages,
  signatures: Signatures,
): Functions<Signatures> {
  return bindLazily(signatures, (name, signature) => {
    try {
      return dlopen(file, { [name]: definition(signature) }).symbols[name];
    } catch (cause) {
      if (messageOf(cause).includes("requires the JIT")) throw new WltkError("system", NO_JIT, { cause });
      const problem = messageOf(cause).includes(name) ? `is too old to have ${name}` : "cannot be loaded";
      throw new WltkError("missing-library", `${file} ${problem}; ${installHint(packages)}`, { cause });
    }
  });
}

/**
 * Declares a C file of `native/`, which Bun's built-in compiler builds at first use. Such a file uses no header
 * and links to nothing, so that users need no development package: it is handed libc's functions as pointers.
 */
export function nativeModule<const Signatures extends Record<string, Signature>>(
  file: string,
  signatures: Signatures,
): Functions<Signatures> {
  let compiled: Record<string, unknown> | undefined;
  return bindLazily(signatures, (name) => {
    const { compile }: typeof import("./compiler") = require("./compiler");
    compiled ??= compile(
      file,
      Object.fromEntries(Object.entries(signatures).map(([key, value]) => [key, definition(value)])),
    );
    return compiled[name];
  });
}

/** A C function pointer that lasts as long as the process, made when first asked for. `body` must not throw. */
export function callback<const S extends Signature>(
  signature: S,
  body: (...args: Values<S[0], ResultTypes>) => S[1] extends "void" ? unknown : ResultTypes[S[1]],
  options: { threadsafe?: boolean } = {},
): () => Pointer {
  let made: JSCallback | undefined;
  return () => {
    made ??= new JSCallback(body as (...args: unknown[]) => unknown, { ...definition(signature), ...options });
    return made.ptr as Pointer;
  };
}

function definition([args, returns]: Signature): FFIFunction {
  // Bun knows i64_fast, but its types do not.
  return { args, returns } as FFIFunction;
}

function bindLazily<Signatures extends Record<string, Signature>>(
  signatures: Signatures,
  bind: (name: string, signature: Signature) => unknown,
): Functions<Signatures> {
  // Bound functions become plain properties of the front object, so only a first call goes through the proxy.
  const unbound = new Proxy(signatures, {
    get(_, name: string, functions: object): unknown {
      const signature = signatures[name];
      if (!Object.hasOwn(signatures, name) || !signature) return undefined;
      const value = bind(name, signature);
      Object.defineProperty(functions, name, { value });
      return value;
    },
  });
  return Object.create(unbound);
}
