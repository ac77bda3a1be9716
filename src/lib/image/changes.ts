// Quick questions about frames of 32 bits a pixel, asked while they come. compare.ts is for finished pictures.

import { ORIGIN, type Rect, rectAt, rectFromEdges } from "../base/geometry";
import type { Pixels } from "./pixels";

/** The rectangle around all that differs between two frames of one size and format, or null if nothing does. */
export function changedArea(before: Pixels, after: Pixels): Rect | null {
  let [left, top, right, bottom] = [after.width, -1, 0, 0];
  for (let y = 0; y < after.height; y++) {
    const [old, now] = [rowOf(before, y), rowOf(after, y)];
    if (sameWords(old, now)) continue;
    if (top < 0) top = y;
    bottom = y + 1;
    for (let x = 0; x < left; x++) if (old[x] !== now[x]) left = x;
    for (let x = now.length; x > right; x--) if (old[x - 1] !== now[x - 1]) right = x;
  }
  return top < 0 ? null : rectFromEdges(left, top, right, bottom);
}

/** Whether a frame, or a rectangle of whole pixels within it, has one colour. */
export function isFlat(frame: Pixels, { x, y, width, height }: Rect = rectAt(ORIGIN, frame)): boolean {
  const partOf = (row: number): Int32Array => rowOf(frame, row).subarray(x, x + width);
  const flat = new Int32Array(width).fill(partOf(y)[0] as number);
  for (let row = y; row < y + height; row++) if (!sameWords(partOf(row), flat)) return false;
  return true;
}

function rowOf({ data, stride, width }: Pixels, y: number): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset + y * stride, width);
}

function sameWords(one: Int32Array, other: Int32Array): boolean {
  const bytes = ({ buffer, byteOffset, byteLength }: Int32Array): Uint8Array =>
    new Uint8Array(buffer, byteOffset, byteLength);
  return Buffer.compare(bytes(one), bytes(other)) === 0;
}
