import type { Size } from "../../base/geometry";
import { MAX_DAMAGE_RECTS } from "../../compositor/index";
import { drm } from "../../ffi/drm";
import { check } from "../../ffi/libc";
import { Mapping } from "../../ffi/mapping";
import { toFourcc } from "../../image/fourcc";
import { MappedPixels } from "../../image/mapped-pixels";
import { Destroyable, type Pixels, Region } from "../../server/index";

const [CREATE_DUMB, MAP_DUMB, DESTROY_DUMB] = [0xc02064b2, 0xc01064b3, 0xc00464b4];

/** Memory that the processor can draw in and a plane can show, at 32 bits a pixel. */
export class DumbBuffer extends Destroyable {
  /** Of its framebuffer. */
  readonly id: number;
  readonly pixels: Pixels;

  constructor(fd: number, { width, height }: Size, format: number) {
    super();
    const action = `make a ${width}x${height} buffer on the DRM device`;
    try {
      const creation = Uint32Array.of(height, width, 32, 0, 0, 0, 0, 0);
      check(drm.drmIoctl(fd, CREATE_DUMB, creation), action);
      const [handle = 0, stride = 0] = creation.subarray(4);
      this.onDestroy(() => drm.drmIoctl(fd, DESTROY_DUMB, Uint32Array.of(handle)));

      const [id, planes] = [new Uint32Array(1), (first: number) => Uint32Array.of(first, 0, 0, 0)];
      check(
        drm.drmModeAddFB2(fd, width, height, toFourcc(format), planes(handle), planes(stride), planes(0), id, 0),
        action,
      );
      this.id = id[0] as number;
      this.onDestroy(() => drm.drmModeRmFB(fd, this.id));

      const place = BigUint64Array.of(BigInt(handle), 0n);
      check(drm.drmIoctl(fd, MAP_DUMB, place), action);
      const mapping = new Mapping(fd, stride * height, { offset: Number(place[1]) });
      this.onDestroy(() => mapping.unmap());
      this.pixels = new MappedPixels({ width, height, stride, format }, mapping.addressAt(0));
    } catch (error) {
      this.destroy();
      throw error;
    }
  }
}

/** Two buffers, of which one is drawn in while the other is shown. */
export class DoubleBuffer extends Destroyable {
  #front: DumbBuffer;
  #back: DumbBuffer;
  /** Where each differs from the latest picture. */
  readonly #stale = new Map<DumbBuffer, Region>();
  #isBackNewer = false;

  constructor(fd: number, size: Size, format: number) {
    super();
    this.#front = new DumbBuffer(fd, size, format).destroyWith(this);
    try {
      this.#back = new DumbBuffer(fd, size, format).destroyWith(this);
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  /** The one with the latest picture. */
  get latest(): DumbBuffer {
    return this.#isBackNewer ? this.#back : this.#front;
  }

  /** Has `draw` bring the hidden buffer up to a picture that differs from the last in `damage`. */
  update(damage: Region, draw: (target: Pixels, clip: Region) => void): void {
    const staleIn = (buffer: DumbBuffer): Region =>
      (this.#stale.get(buffer) ?? Region.EVERYTHING).union(damage).simplify(MAX_DAMAGE_RECTS);
    draw(this.#back.pixels, staleIn(this.#back));
    this.#stale.set(this.#back, Region.EMPTY).set(this.#front, staleIn(this.#front));
    this.#isBackNewer = true;
  }

  /** Notes that the latest has been handed to the kernel. */
  flip(): void {
    if (this.#isBackNewer) [this.#front, this.#back] = [this.#back, this.#front];
    this.#isBackNewer = false;
  }
}
