// Memory that a C library has allocated for its caller. With an allocator in LD_PRELOAD, libc's own `free` is the
// wrong one for it.

import { CFunction } from "bun:ffi";
import { libcAddress, readString } from "./libc";
import type { Pointer } from "./library";

let free: CallableFunction | undefined;

export function freeForeign(pointer: Pointer): void {
  free ??= CFunction({ ptr: libcAddress("free"), args: ["ptr"] });
  free(pointer);
}

/** Copies a string, and frees it. */
export function takeString(pointer: Pointer): string {
  const text = readString(pointer);
  freeForeign(pointer);
  return text;
}
