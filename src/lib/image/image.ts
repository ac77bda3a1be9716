// Pixels: drawing, comparing, encoding and decoding. `Image` is the picture that users get.

import { WlShm } from "../../../protocols/wayland";
import { causeOf, WltkError } from "../base/errors";
import { replaceFile } from "../base/files";
import type { Size } from "../base/geometry";
import { allocateForFilling } from "../ffi/memory";
import { decode, type EncodeOptions, encode, typeOfPath } from "./codecs";
import { drawPixels } from "./draw";
import { type Color, layoutOf, type Pixels } from "./pixels";
import { readRgba, toColor } from "./samples";

/** A picture in memory of its own, which nothing has to free. */
export class Image implements Pixels {
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  /** argb8888, or xrgb8888 for a picture that is known to be opaque. */
  readonly format: number;
  readonly data: Uint8Array;
  /** @internal `data`, one element a pixel. */
  readonly words: Int32Array;

  /** A transparent picture. */
  constructor(size: Size);
  /** @internal */
  constructor(size: Size, memory: Pick<Pixels, "data" | "format">);
  constructor(size: Size, memory?: Pick<Pixels, "data" | "format">) {
    const { width, height, stride, format } = layoutOf({ width: size.width, height: size.height });
    [this.width, this.height, this.stride, this.format] = [width, height, stride, memory?.format ?? format];
    this.data = memory?.data ?? allocateForFilling(stride * height);
    this.words = new Int32Array(this.data.buffer, this.data.byteOffset, width * height);
  }

  /** @internal Like `from`, but takes over the memory if its layout allows. */
  static adopt(pixels: Pixels): Image {
    const { argb8888, xrgb8888 } = WlShm.Format;
    if (![argb8888, xrgb8888].includes(pixels.format) || pixels.stride !== 4 * pixels.width) return Image.from(pixels);
    return new Image(pixels, pixels);
  }

  /** Copies pixels of any supported format. */
  static from(pixels: Pixels): Image {
    const image = new Image(pixels);
    drawPixels(image, pixels);
    return image;
  }

  /** Reads a PNG, JPEG, WebP, AVIF or PPM file, whatever its name. */
  static async load(path: string): Promise<Image> {
    try {
      return await Image.decode(await Bun.file(path).bytes());
    } catch (cause) {
      throw new WltkError("image-read", `cannot read the picture ${path}: ${causeOf(cause)}`, { cause });
    }
  }

  /** Reads the contents of such a file. */
  static async decode(file: Uint8Array): Promise<Image> {
    const decoded = await decode(file);
    const image = new Image(decoded);
    readRgba(decoded.rgba, image.words);
    return image;
  }

  /** The colour of one pixel, as [red, green, blue, alpha]. */
  pixel(x: number, y: number): Color {
    const word = x >= 0 && x < this.width ? this.words[Math.floor(y) * this.width + Math.floor(x)] : undefined;
    if (word !== undefined) return toColor(this.format === WlShm.Format.xrgb8888 ? word | 0xff000000 : word);
    throw new WltkError("outside-image", `${x},${y} is outside a picture of ${this.width}x${this.height}`);
  }

  /** The contents of a file that holds this picture. */
  encode(options: EncodeOptions = {}): Promise<Uint8Array> {
    return encode(this, options);
  }

  /** Writes a file, of the type that its extension names. If that fails, an older file stays as it was. */
  async save(path: string, options: EncodeOptions = {}): Promise<void> {
    await replaceFile(path, await this.encode({ ...options, type: options.type ?? typeOfPath(path) }));
  }
}
