// Touching fresh memory a page at a time costs a screenshot more than compressing it. These are only hints to the kernel.

import { ptr } from "bun:ffi";
import { LIBC_PACKAGES } from "./libc.ts";
import { sharedLibrary } from "./library.ts";

const libc = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  madvise: [["i64_fast", "i64_fast", "i32"], "i32"],
  fallocate: [["i32", "i32", "i64_fast", "i64_fast"], "i32"],
});

const MADV_HUGEPAGE = 14;
const MADV_POPULATE_WRITE = 23;
const HUGE_PAGE = 2 ** 21;
/** A multiple of every page size. */
const ALIGNMENT = 2 ** 16;

/** Zeroed bytes, all of which are about to be written. */
export function allocateForFilling(length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  if (length >= HUGE_PAGE) advise(bytes, MADV_HUGEPAGE);
  return bytes;
}

/** Brings in all the pages of an array at once. */
export function prefault(bytes: Uint8Array): void {
  if (bytes.length >= ALIGNMENT) advise(bytes, MADV_POPULATE_WRITE);
}

/** Gives a memory file its pages at once, which spares work to the peer that is about to fill it. */
export function preallocate(fd: number, length: number): void {
  libc.fallocate(fd, 0, 0, length);
}

function advise(bytes: Uint8Array, advice: number): void {
  const start = Math.ceil(ptr(bytes) / ALIGNMENT) * ALIGNMENT;
  const end = Math.floor((ptr(bytes) + bytes.length) / ALIGNMENT) * ALIGNMENT;
  libc.madvise(start, end - start, advice);
}
