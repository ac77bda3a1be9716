import { messageOf, UsageError, WltkError } from "../base/errors";
import type { Size } from "../base/geometry";
import type { Image } from "./image";
import { encodePng } from "./png";
import { isOpaque, toRows } from "./samples";
import { loadSharp } from "./sharp";

export const IMAGE_TYPES = ["png", "jpeg", "webp", "avif", "ppm"] as const;

export type ImageType = (typeof IMAGE_TYPES)[number];

/** How to turn a picture into a file. */
export interface EncodeOptions {
  /** png by default. jpeg and ppm have no alpha, and show what is translucent over black. */
  type?: ImageType;
  /** From 0 to 100, for jpeg, webp and avif; 80 by default. At 100, webp and avif are lossless. */
  quality?: number;
  /** From 0 to 9, how hard png is compressed; 6 by default. */
  level?: number;
}

/** The type that a file's extension names: png if it has none. */
export function typeOfPath(path: string): ImageType {
  const extension = /[^/]\.([a-z][a-z\d]*)$/i.exec(path)?.[1]?.toLowerCase() ?? "png";
  const type = IMAGE_TYPES.find((name) => name === (extension === "jpg" ? "jpeg" : extension));
  if (type) return type;
  throw new UsageError(`cannot write .${extension} pictures; the types are ${IMAGE_TYPES.join(", ")}`);
}

export async function encode(image: Image, options: EncodeOptions): Promise<Uint8Array> {
  const { type = "png", quality = 80, level = 6 } = options;
  if (type === "png") return encodePng(image, level);

  const { width, height } = image;
  const channels = type === "ppm" || type === "jpeg" || isOpaque(image) ? 3 : 4;
  const samples = toRows(image, channels);
  if (type === "ppm") return Buffer.concat([Buffer.from(`P6\n${width} ${height}\n255\n`), samples]);

  const sharp = await loadSharp();
  // Subsampled colour smears text.
  const settings = { quality: Math.max(1, quality), lossless: quality === 100, chromaSubsampling: "4:4:4" };
  try {
    return await sharp(samples, { raw: { width, height, channels } }).toFormat(type, settings).toBuffer();
  } catch (cause) {
    throw new WltkError("image-encode", `cannot encode ${width}x${height} as ${type}: ${messageOf(cause)}`, { cause });
  }
}

/** A decoded picture: R, G, B and A bytes, not premultiplied. */
export interface Decoded extends Size {
  readonly rgba: Uint8Array;
}

export async function decode(file: Uint8Array): Promise<Decoded> {
  const plain = (await import("./png-reader")).readPlainPng(file);
  if (plain) return plain;
  const sharp = await loadSharp();
  try {
    const ppm = parsePpm(file);
    // A screenshot's values are what counts, whatever colour profile an editor has attached since.
    const input = ppm ? sharp(ppm.samples, { raw: ppm.raw }) : sharp(file, { ignoreIcc: true, autoOrient: true });
    const { data, info } = await input.toColourspace("srgb").ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, rgba: data };
  } catch (cause) {
    throw new WltkError("image-decode", diagnose(file, messageOf(cause)), { cause });
  }
}

function diagnose(file: Uint8Array, complaint: string): string {
  if (file.length === 0) return "it is empty";
  if (startOf(file).startsWith("version https://git-lfs")) return "it is a Git LFS pointer; run git lfs pull";
  if (complaint.includes("unsupported image format")) return "it is not PNG, JPEG, WebP, AVIF or 8-bit PPM";
  return `it is damaged or cut short (${complaint.split("\n")[0]})`;
}

function startOf(file: Uint8Array): string {
  return Buffer.from(file.subarray(0, 1024)).toString("latin1");
}

/** sharp's prebuilt library does not read PPM. */
function parsePpm(file: Uint8Array): { samples: Uint8Array; raw: Size & { channels: 3 } } | null {
  const [header, width, height] = /^P6(?:\s|#.*\n)+(\d+)\s+(\d+)\s+255\s/.exec(startOf(file)) ?? [];
  if (!header) return null;
  return { samples: file.subarray(header.length), raw: { width: Number(width), height: Number(height), channels: 3 } };
}
