import { ptr } from "bun:ffi";
import { bytesAt } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { revoke } from "../ffi/mapping";
import type { PixelLayout, Pixels } from "./pixels";

/**
 * Pixels in memory that the engine does not own, until they are disposed of. Drawing goes by the address: the engine
 * would count each array over a frame as megabytes allocated, and collect garbage for every one.
 */
export class MappedPixels implements Pixels, Disposable {
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  readonly format: number;
  #address: Pointer | null;
  #data: Uint8Array | undefined;

  constructor({ width, height, stride, format }: PixelLayout, address: Pointer) {
    this.width = width;
    this.height = height;
    this.stride = stride;
    this.format = format;
    this.#address = address;
  }

  /** @internal */
  get address(): Pointer | null {
    return this.#address;
  }

  /** Empty once they are disposed of. */
  get data(): Uint8Array {
    this.#data ??= this.#address ? bytesAt(this.#address, this.stride * this.height) : new Uint8Array(0);
    return this.#data;
  }

  [Symbol.dispose](): void {
    if (this.#data) revoke(this.#data);
    this.#address = null;
  }
}

/** The arrays that are lent by their address, which alone would not keep them from being collected. */
const lent: Uint8Array[] = [];

/** Lends `use` the pixels in an array, through a view that ends with the call and leaves the array whole. */
export function lendPixels<T>(layout: PixelLayout, bytes: Uint8Array, use: (pixels: Pixels) => T): T {
  // Asking for the buffer pins a small array, which the engine could otherwise move.
  using pixels = new MappedPixels(layout, ptr(bytes.buffer as ArrayBuffer, bytes.byteOffset));
  lent.push(bytes);
  try {
    return use(pixels);
  } finally {
    lent.pop();
  }
}
