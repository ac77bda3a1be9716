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
  const rgba = new Uint8Array(width * height * 4).fill(255);
  let above: Uint8Array = new Uint8Array(stride - 1);
  for (let y = 0; y < height; y++) {
    const row = rows.subarray(y * stride + 1, (y + 1) * stride);
    if (!unfilter(rows[y * stride] as number, row, above, channels)) return null;
    for (let from = 0, to = y * width * 4; from < row.length; from += channels, to += 4) {
      for (let channel = 0; channel < channels; channel++) rgba[to + channel] = row[from + channel] as number;
    }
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

/** Each filter predicts a byte from those to its left, above it, and above to the left. */
const PREDICTORS: readonly ((left: number, up: number, corner: number) => number)[] = [
  () => 0,
  (left) => left,
  (_, up) => up,
  (left, up) => (left + up) >> 1,
  (left, up, corner) => {
    const [toLeft, toUp, toCorner] = [Math.abs(up - corner), Math.abs(left - corner), Math.abs(left + up - 2 * corner)];
    return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
  },
];

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, channels: number): boolean {
  const predict = PREDICTORS[filter];
  if (!predict) return false;
  for (let i = 0; filter > 0 && i < row.length; i++) {
    const back = i - channels;
    const prediction =
      back < 0
        ? predict(0, above[i] as number, 0)
        : predict(row[back] as number, above[i] as number, above[back] as number);
    row[i] = (row[i] as number) + prediction;
  }
  return true;
}
