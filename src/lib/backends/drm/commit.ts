import type { Rect } from "../../base/geometry";
import { drm } from "../../ffi/drm";
import { check, created } from "../../ffi/libc";
import type { DumbBuffer } from "./dumb-buffer";
import type { KmsObject } from "./objects";

export const CommitFlag = { flipEvent: 0x1, testOnly: 0x100, nonblock: 0x200, allowModeset: 0x400 } as const;

/** Changes that the kernel makes all at once, or not at all. */
export class AtomicCommit implements Disposable {
  readonly #fd: number;
  readonly #request = created(drm.drmModeAtomicAlloc(), "an atomic request");
  readonly #blobs: number[] = [];

  constructor(fd: number) {
    this.#fd = fd;
  }

  /** Sets those of the properties that the object has. Drivers differ only in optional ones. */
  set(object: KmsObject, values: Readonly<Record<string, number | NodeJS.TypedArray>>): void {
    for (const name in values) {
      const [property, value] = [object.properties.get(name), values[name] as number | NodeJS.TypedArray];
      if (!property) continue;
      const number = typeof value === "number" ? value : this.#createBlob(value);
      drm.drmModeAtomicAddProperty(this.#request, object.id, property.id, number);
    }
  }

  /** Shows all of a buffer on a plane, with its corner at `x` and `y`. */
  show(plane: KmsObject, crtc: KmsObject, buffer: DumbBuffer, { x, y }: Pick<Rect, "x" | "y">): void {
    const { width, height } = buffer.pixels;
    // The source is in 16.16 fixed point.
    this.set(plane, { FB_ID: buffer.id, SRC_X: 0, SRC_Y: 0, SRC_W: width * 2 ** 16, SRC_H: height * 2 ** 16 });
    this.set(plane, { CRTC_ID: crtc.id, CRTC_X: x, CRTC_Y: y, CRTC_W: width, CRTC_H: height });
  }

  hide(plane: KmsObject): void {
    this.set(plane, { FB_ID: 0, CRTC_ID: 0 });
  }

  /** Returns an errno, or 0. `tag` comes back in the flip's event. */
  submit(flags: number, tag = 0): number {
    return Math.abs(drm.drmModeAtomicCommit(this.#fd, this.#request, flags, tag));
  }

  [Symbol.dispose](): void {
    drm.drmModeAtomicFree(this.#request);
    // The kernel keeps those that it uses.
    for (const blob of this.#blobs) drm.drmModeDestroyPropertyBlob(this.#fd, blob);
  }

  #createBlob(bytes: NodeJS.TypedArray): number {
    const id = new Uint32Array(1);
    check(drm.drmModeCreatePropertyBlob(this.#fd, bytes, bytes.byteLength, id), "pass data to the DRM device");
    this.#blobs.push(id[0] as number);
    return id[0] as number;
  }
}
