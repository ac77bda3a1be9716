import { UsageError } from "../base/errors";
import type { Size } from "../base/geometry";
import { parseSize } from "../base/notation";
import { MAX_SIDE } from "../image/pixels";

/** Reads a size to ask of a program, which would try to allocate any at all, and crash. */
export function parseWindowSize(text: string): Size {
  const size = parseSize(text);
  if (Math.max(size.width, size.height) <= MAX_SIDE) return size;
  throw new UsageError(`a window cannot be ${text}: each side is 1 to ${MAX_SIDE}`);
}
