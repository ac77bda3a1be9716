// How GIF and WebP wrap still pictures into an animation that repeats. Each frame is drawn over those before it.

import type { Rect, Size } from "../base/geometry";

export interface AnimationFormat {
  /** The milliseconds that it counts time in. */
  readonly tick: number;
  /** The fewest ticks that players respect, and the most that a frame can have. */
  readonly shortest: number;
  readonly longest: number;
  /** What a file begins with, if its frames end after `length` bytes. It is always as long. */
  header(size: Size, length: number): Uint8Array;
  /** @param still A file of this type, with one opaque picture. */
  frame(still: Buffer, area: Rect, ticks: number): Uint8Array;
  readonly trailer: Uint8Array;
}

const [GIF_EXTENSION, GRAPHIC_CONTROL, APPLICATION, IMAGE, END_OF_GIF] = [0x21, 0xf9, 0xff, 0x2c, 0x3b];
const [HAS_PALETTE, PALETTE_SIZE, INTERLACED, KEEP_FRAME] = [0x80, 0x07, 0x40, 0x04];
const [SCREEN_LENGTH, DESCRIPTOR_LENGTH] = [13, 10];

export const GIF: AnimationFormat = {
  tick: 10,
  shortest: 2,
  longest: 0xffff,
  header: ({ width, height }) =>
    join(
      "GIF89a",
      numbers(2, width, height),
      [0, 0, 0],
      [GIF_EXTENSION, APPLICATION, 11],
      "NETSCAPE2.0",
      [3, 1, 0, 0, 0],
    ),
  frame(still, { x, y, width, height }, ticks) {
    const paletteLength = (flags: number): number => (flags & HAS_PALETTE ? 6 << (flags & PALETTE_SIZE) : 0);
    const screenFlags = still.readUInt8(10);
    const palette = still.subarray(SCREEN_LENGTH, SCREEN_LENGTH + paletteLength(screenFlags));
    let at = SCREEN_LENGTH + palette.length;
    // An extension is a label, and then blocks that each begin with their length, up to an empty one.
    for (; still[at] === GIF_EXTENSION; at++) for (at += 2; still.readUInt8(at) > 0; ) at += still.readUInt8(at) + 1;
    const flags = still.readUInt8(at + DESCRIPTOR_LENGTH - 1);
    // The palette of the still file becomes this frame's own, unless it has one.
    const ownPalette =
      flags & HAS_PALETTE ? [flags] : [HAS_PALETTE | (flags & INTERLACED) | (screenFlags & PALETTE_SIZE), ...palette];
    return join(
      [GIF_EXTENSION, GRAPHIC_CONTROL, 4, KEEP_FRAME, ...numbers(2, ticks), 0, 0],
      [IMAGE, ...numbers(2, x, y, width, height), ...ownPalette],
      still.subarray(at + DESCRIPTOR_LENGTH, -1),
    );
  },
  trailer: Uint8Array.of(END_OF_GIF),
};

const [IS_ANIMATED, NO_BLENDING] = [0x02, 0x02];
const [RIFF_LENGTH, CHUNK_HEADER_LENGTH] = [12, 8];

export const WEBP: AnimationFormat = {
  tick: 1,
  shortest: 11,
  longest: 0xffffff,
  header: ({ width, height }, length) =>
    join(
      join("RIFF", numbers(4, Math.max(0, length - CHUNK_HEADER_LENGTH)), "WEBP"),
      chunk("VP8X", join(numbers(4, IS_ANIMATED), numbers(3, width - 1, height - 1))),
      chunk("ANIM", join([0, 0, 0, 255], numbers(2, 0))),
    ),
  // A lossless still file is its RIFF header and one chunk.
  frame: (still, { x, y, width, height }, ticks) =>
    chunk(
      "ANMF",
      join(numbers(3, x / 2, y / 2, width - 1, height - 1, ticks), [NO_BLENDING], still.subarray(RIFF_LENGTH)),
    ),
  trailer: new Uint8Array(0),
};

function chunk(name: string, contents: Uint8Array): Uint8Array {
  return join(name, numbers(4, contents.length), contents);
}

/** Each value in so many bytes, the lowest first. */
function numbers(bytes: number, ...values: number[]): Uint8Array {
  const result = Buffer.alloc(bytes * values.length);
  for (const [index, value] of values.entries()) result.writeUIntLE(value, index * bytes, bytes);
  return result;
}

function join(...parts: (string | readonly number[] | Uint8Array)[]): Uint8Array {
  return Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : Uint8Array.from(part))));
}
