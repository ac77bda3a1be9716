import type { WlBuffer } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import { type Size, sameSize } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { requireFormat } from "../../image/formats";
import type { PixelLayout, Pixels } from "../../image/pixels";
import * as internal from "../core/internal";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { Dmabuf } from "../dmabuf/dmabuf";
import type { Surface } from "./surface";

/** Pixels to look at and not to change. */
export interface ReadonlyPixels extends PixelLayout {
  readonly data: Readonly<Uint8Array>;
}

/** Where a buffer's pixels are. Each kind of buffer has its own. */
export interface BufferStorage {
  readonly layout: PixelLayout;
  /** Needed only for a format that cannot be drawn. */
  readonly hasAlpha?: boolean;
  readonly isShm?: boolean;
  readonly dmabuf?: Dmabuf;
  /** Lends the pixels to `use`. */
  access<T>(use: (pixels: Pixels) => T, purpose: "read" | "write"): T;
  /** Throws a Violation if the pixels cannot be read. */
  verify?(): void;
  /** Told that the buffer is being committed, which it may hold up with `surface.blockCommit`. */
  commit?(surface: Surface): void;
  /** Told that the client has destroyed a buffer that is still held, and may reuse its memory. */
  orphan?(): void;
  free?(): void;
}

/** A hold on a buffer, which keeps its pixels readable and keeps the client from drawing in it. */
export class BufferRef extends Destroyable {
  /** @internal Use `buffer.ref`. */
  constructor(readonly buffer: ClientBuffer) {
    super();
  }
}

interface BufferEvents {
  /** It was committed to a surface whose buffer had another size. */
  resize: [previous: Size];
}

/** A wl_buffer. It counts as destroyed once the client has destroyed it, but stays readable while it is held. */
export class ClientBuffer extends ResourceObject<WlBuffer, BufferEvents> {
  readonly size: Size;
  /** A value of `WlShm.Format`. */
  readonly format: number;
  readonly hasAlpha: boolean;
  readonly stride: number;
  /** Whether it comes from wl_shm. */
  readonly isShm: boolean;
  /** Its planes, format and modifier, if it is a dmabuf. Such a buffer cannot be written to. */
  readonly dmabuf: Dmabuf | null;
  readonly #storage: BufferStorage;
  #surface: Surface | null = null;
  #holds = 0;

  constructor(resource: Resource<WlBuffer>, storage: BufferStorage) {
    super(resource);
    const { width, height, format, stride } = storage.layout;
    this.size = { width, height };
    this.format = format;
    this.stride = stride;
    this.hasAlpha = storage.hasAlpha ?? requireFormat(format).hasAlpha;
    this.isShm = storage.isShm ?? false;
    this.dmabuf = storage.dmabuf ?? null;
    this.#storage = storage;
    this.onDestroy(() => {
      if (this.#holds === 0) storage.free?.();
      else if (!this.client.destroyed) storage.orphan?.();
    });
  }

  /** The surface that it was last committed to, while anyone holds it. */
  get surface(): Surface | null {
    return this.#surface?.destroyed ? null : this.#surface;
  }

  /** Holds the buffer until the result is destroyed. When the last hold ends, the client gets it back. */
  ref(): BufferRef {
    this.#assertReadable();
    this.#holds++;
    const ref = new BufferRef(this);
    ref.onDestroy(this.#letGo);
    return ref;
  }

  /**
   * Lends `use` the pixels, without a copy. Their `data` is emptied when it returns. Reading a buffer of another
   * shm pool from inside it throws.
   */
  read<T>(use: (pixels: ReadonlyPixels) => T): T {
    this.#assertReadable();
    return this.#storage.access(use, "read");
  }

  /** As `read`, for a buffer that the client has offered to be filled, as in a capture. `use` may read others. */
  write<T>(use: (pixels: Pixels) => T): T {
    this.#assertReadable();
    return this.#storage.access(use, "write");
  }

  [internal.commitTo](surface: Surface, previous: Size | undefined): BufferRef {
    this.#storage.verify?.();
    this.#storage.commit?.(surface);
    this.#surface = surface;
    if (previous && !sameSize(previous, this.size)) this.emit("resize", previous);
    return this.ref();
  }

  readonly #letGo = (): void => {
    if (--this.#holds > 0) return;
    this.#surface = null;
    if (this.destroyed) this.#storage.free?.();
    else this.send("release");
  };

  #assertReadable(): void {
    if (this.destroyed && this.#holds === 0) throw new WltkError("destroyed", `${this} is destroyed, and not held`);
  }
}
