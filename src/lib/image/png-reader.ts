import { inflateSync } from "node:zlib";
import type { Decoded } from "./codecs";

const SIGNATURE = "89504e470d0a1a0a";
const CHANNELS: Record<number, number | undefined> = { 2: 3, 6: 4 };
/** Chunks that change what the samples mean. */
const BEYOND_US = ["tRNS", "eXIf"];
const MAX_PIXELS = 2 ** 28;

/**
 * Reads the PNGs that screenshot tools write, in 8-bit RGB or RGBA, so that comparing pictures needs no sharp. Null
 * for any other file, and for a damaged one.
 */
export function readPlainPng(bytes: Uint8Array): Decoded | null {
  const chunks = chunksOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const header = chunks?.get("IHDR")?.[0];
  if (!chunks || header?.length !== 13 || BEYOND_US.some((type) => chunks.has(type))) return null;
  const [width, height, channels] = [header.readUint32BE(0), header.readUint32BE(4), CHANNELS[header.readUint8(9)]];
  const isInterlaced = header[12] !== 0;
  if (header[8] !== 8 || !channels || isInterlaced || width * height === 0 || width * height > MAX_PIXELS) return null;

  const stride = 1 + width * channels;
  const rows = inflate(Buffer.concat(chunks.get("IDAT") ?? []), stride * height);
  if (!rows) return null;
  const rgba = new Uint8Array(width * height * 4);
  let above: Uint8Array = new Uint8Array(stride - 1);
  for (let y = 0; y < height; y++) {
    const row = rows.subarray(y * stride + 1, (y + 1) * stride);
    const unfilter = UNFILTERS[rows[y * stride] as number];
    if (!unfilter) return null;
    unfilter(row, above, channels);
    if (channels === 4) rgba.set(row, y * width * 4);
    else addAlpha(row, rgba.subarray(y * width * 4));
    above = row;
  }
  return { width, height, rgba };
}

function chunksOf(file: Buffer): Map<string, Buffer[]> | null {
  if (file.toString("hex", 0, 8) !== SIGNATURE) return null;
  const chunks = new Map<string, Buffer[]>();
  for (let start = 8; start + 12 <= file.length; ) {
    const end = start + 8 + file.readUint32BE(start);
    if (end + 4 > file.length || Bun.hash.crc32(file.subarray(start + 4, end)) !== file.readUint32BE(end)) return null;
    const type = file.toString("latin1", start + 4, start + 8);
    if (type === "IEND") return chunks;
    if (!chunks.has(type)) chunks.set(type, []);
    chunks.get(type)?.push(file.subarray(start + 8, end));
    start = end + 4;
  }
  return null;
}

function inflate(data: Buffer, size: number): Uint8Array | null {
  try {
    const rows = inflateSync(data, { maxOutputLength: size });
    return rows.length === size ? rows : null;
  } catch {
    return null;
  }
}

type Unfilter = (row: Uint8Array, above: Uint8Array, left: number) => void;

/**
 * Each filter adds to a byte what it predicts from those to its left, above it, and above to the left. A loop for each
 * is several times as fast as one loop with a call for each byte.
 */
const UNFILTERS: readonly Unfilter[] = [
  () => {},
  (row, _, left) => {
    for (let i = left; i < row.length; i++) row[i] = (row[i] as number) + (row[i - left] as number);
  },
  (row, above) => {
    for (let i = 0; i < row.length; i++) row[i] = (row[i] as number) + (above[i] as number);
  },
  (row, above, left) => {
    for (let i = 0; i < row.length; i++)
      row[i] = (row[i] as number) + (((i < left ? 0 : (row[i - left] as number)) + (above[i] as number)) >> 1);
  },
  (row, above, left) => {
    for (let i = 0; i < left; i++) row[i] = (row[i] as number) + (above[i] as number);
    for (let i = left; i < row.length; i++)
      row[i] = (row[i] as number) + paeth(row[i - left] as number, above[i] as number, above[i - left] as number);
  },
];

function paeth(left: number, up: number, corner: number): number {
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
}

function addAlpha(rgb: Uint8Array, rgba: Uint8Array): void {
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    rgba[to] = rgb[from] as number;
    rgba[to + 1] = rgb[from + 1] as number;
    rgba[to + 2] = rgb[from + 2] as number;
    rgba[to + 3] = 255;
  }
}
