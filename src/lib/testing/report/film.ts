import { sameSize } from "../../base/geometry";
import { Image } from "../../image/image";
import type { PixelLayout, Pixels } from "../../image/pixels";
import type { Feed } from "../../server/index";

/** Beyond this much memory, the oldest frames are dropped. */
const MAX_BYTES = 64 * 2 ** 20;

/** The rows that changed from one frame to the next. A frame of a new size has all of them. */
interface Patch {
  readonly layout: PixelLayout;
  readonly top: number;
  readonly compressedRows: Uint8Array;
}

/** Frames of a feed. A test that passes pays little: compressing a screen's rows is faster than copying them. */
export class Film {
  readonly #feed: Feed;
  readonly #maxBytes: number;
  readonly #patches: Patch[] = [];
  /** The last of the frames that were dropped, which the first patch builds on. */
  #base: Pixels | null = null;
  #dropped = 0;
  #bytes = 0;

  constructor(feed: Feed, maxBytes = MAX_BYTES) {
    this.#feed = feed;
    this.#maxBytes = maxBytes;
  }

  /** Takes a frame, and returns its number, which is the last one's if nothing has changed. */
  expose(): number {
    const { pixels, damage } = this.#feed.read();
    if (!damage.isEmpty) {
      const [{ width, height, stride, format, data }, changed] = [pixels, damage.bounds];
      const rows = data.subarray(changed.y * stride, (changed.y + changed.height) * stride);
      const compressedRows = Bun.zstdCompressSync(rows, { level: 1 });
      this.#patches.push({ layout: { width, height, stride, format }, top: changed.y, compressedRows });
      this.#bytes += compressedRows.length;
      while (this.#bytes > this.#maxBytes && this.#patches.length > 1) this.#dropOldest();
    }
    return this.#dropped + this.#patches.length - 1;
  }

  /** The frames that are kept, each with its number. A picture is valid until the next is asked for. */
  *develop(): Generator<[number, Image]> {
    const first = this.#dropped;
    let frame: Pixels | null = this.#base && { ...this.#base, data: this.#base.data.slice() };
    for (const [index, patch] of [...this.#patches].entries()) {
      frame = patched(frame, patch);
      yield [first + index, Image.adopt(frame)];
    }
  }

  #dropOldest(): void {
    const patch = this.#patches.shift() as Patch;
    this.#base = patched(this.#base, patch);
    this.#bytes -= patch.compressedRows.length;
    this.#dropped++;
  }
}

function patched(previous: Pixels | null, { layout, top, compressedRows }: Patch): Pixels {
  const data = previous && sameSize(previous, layout) ? previous.data : new Uint8Array(layout.stride * layout.height);
  data.set(Bun.zstdDecompressSync(compressedRows), top * layout.stride);
  return { ...layout, data };
}
