import { WlShm } from "../../../../protocols/wayland";
import { WltkError } from "../../base/errors";
import { pollReadable } from "../../ffi/fd";
import { FdWatch } from "../../ffi/watcher";
import { toShmFormat } from "../../image/fourcc";
import type { PixelLayout, Pixels } from "../../image/pixels";
import type { BufferStorage } from "../surface/buffer";
import type { Surface } from "../surface/surface";
import type { Dmabuf, ImportedDmabuf } from "./dmabuf";

/** A format's name lists its channels, as in `argb8888` and `ayuv`. */
const FORMATS_WITH_ALPHA: ReadonlySet<number> = new Set(
  Object.entries(WlShm.Format).flatMap(([name, code]) => (/a/i.test(name) ? [code] : [])),
);

/** An imported dmabuf, behind a wl_buffer. */
export class DmabufStorage implements BufferStorage {
  readonly layout: PixelLayout;
  readonly hasAlpha: boolean;
  readonly #imported: ImportedDmabuf;
  readonly #closePlanes: () => void;
  /** For each plane that a device is still drawing in. */
  readonly #fences = new Map<number, FdWatch>();
  #readers = 0;
  #isFreed = false;

  constructor(
    readonly dmabuf: Dmabuf,
    imported: ImportedDmabuf,
    closePlanes: () => void,
  ) {
    const { width, height, planes } = dmabuf;
    this.layout = { width, height, stride: planes[0].stride, format: toShmFormat(dmabuf.format) };
    this.hasAlpha = FORMATS_WITH_ALPHA.has(this.layout.format);
    this.#imported = imported;
    this.#closePlanes = closePlanes;
  }

  access<T>(use: (pixels: Pixels) => T, purpose: "read" | "write"): T {
    if (purpose === "write") throw new WltkError("unsupported", "a dmabuf cannot be written to");
    if (!this.#imported.read) throw new WltkError("unsupported", "the importer of this dmabuf cannot read its pixels");
    // `use` may drop the last hold on the buffer.
    this.#readers++;
    try {
      return this.#imported.read(use);
    } finally {
      if (--this.#readers === 0 && this.#isFreed) this.free();
    }
  }

  /** A dmabuf is readable once the fences of all who write to it have signalled. */
  commit(surface: Surface): void {
    for (const { fd } of this.dmabuf.planes) {
      if (pollReadable(fd, 0)) continue;
      const fence = this.#fences.get(fd) ?? this.#watch(fd);
      const release = surface.blockCommit();
      const { display } = surface.client;
      // Deferred, since the fence also ends with the buffer, in the middle of a change to the surface.
      fence.onDestroy(() => display.defer(release));
    }
  }

  free(): void {
    this.#isFreed = true;
    if (this.#readers > 0) return;
    for (const fence of this.#fences.values()) fence.destroy();
    try {
      this.#imported.free?.();
    } finally {
      this.#closePlanes();
    }
  }

  #watch(fd: number): FdWatch {
    const fence = new FdWatch(fd, () => fence.destroy());
    this.#fences.set(fd, fence);
    fence.onDestroy(() => this.#fences.delete(fd));
    return fence;
  }
}
