// Touching fresh memory a page at a time costs a screenshot more than compressing it. These are only hints to the kernel.

import { ptr } from "bun:ffi";
import { LIBC_PACKAGES } from "./libc";
import { sharedLibrary } from "./library";

// Addresses are numbers here, since they are only rounded and handed back.
const libc = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  madvise: [["i64_fast", "i64_fast", "i32"], "i32"],
  mmap: [["i64_fast", "i64_fast", "i32", "i32", "i32", "i64_fast"], "i64_fast"],
  munmap: [["i64_fast", "i64_fast"], "i32"],
  fallocate: [["i32", "i32", "i64_fast", "i64_fast"], "i32"],
});

const MADV_HUGEPAGE = 14;
const MADV_POPULATE_WRITE = 23;
const MADV_COLLAPSE = 25;
const [PROT_NONE, PROT_READ] = [0, 1];
const [MAP_SHARED, MAP_PRIVATE, MAP_FIXED, MAP_ANONYMOUS] = [0x1, 0x2, 0x10, 0x20];
const HUGE_PAGE = 2 ** 21;
/** A multiple of every page size. */
const ALIGNMENT = 2 ** 16;

/** Zeroed bytes, all of which are about to be written. */
export function allocateForFilling(length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  // Anything shorter may not span a whole huge page.
  if (length >= 2 * HUGE_PAGE) advise(bytes, MADV_HUGEPAGE);
  else prefault(bytes);
  return bytes;
}

/** Brings in all the pages of an array at once. */
export function prefault(bytes: Uint8Array): void {
  if (bytes.length >= ALIGNMENT) advise(bytes, MADV_POPULATE_WRITE);
}

/** Rounds the length of a large file up to whole huge pages. */
export function paddedLength(length: number): number {
  return length < HUGE_PAGE ? length : roundUp(length, HUGE_PAGE);
}

/** Backs a memory file with huge pages, which spares thousands of faults to the peer that is about to fill it. */
export function useHugePages(fd: number, length: number): void {
  if (length < HUGE_PAGE) return;
  const room = libc.mmap(0, length + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room < 0) return;
  const start = libc.mmap(roundUp(room, HUGE_PAGE), length, PROT_READ, MAP_SHARED | MAP_FIXED, fd, 0);
  // The kernel makes a huge page only where there is a small one.
  for (let offset = 0; offset < length; offset += HUGE_PAGE) libc.fallocate(fd, 0, offset, 1);
  if (start > 0) libc.madvise(start, length, MADV_COLLAPSE);
  libc.munmap(room, length + HUGE_PAGE);
}

function advise(bytes: Uint8Array, advice: number): void {
  const start = roundUp(ptr(bytes), ALIGNMENT);
  const end = Math.floor((ptr(bytes) + bytes.length) / ALIGNMENT) * ALIGNMENT;
  libc.madvise(start, end - start, advice);
}

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}
