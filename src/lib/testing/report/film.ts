import { ORIGIN, type Rect, rectAt, type Size, sameSize } from "../../base/geometry.ts";
import { drawPixels } from "../../image/draw.ts";
import { Image } from "../../image/image.ts";
import type { Feed } from "../../server/index.ts";
import { crop } from "../pictures.ts";

/** Beyond this much memory, the oldest frames are dropped. */
const MAX_BYTES = 64 * 2 ** 20;

/** What changed from one frame to the next. */
interface Patch {
  /** Of the whole frame. */
  readonly size: Size;
  readonly area: Rect;
  readonly image: Image;
}

/** Frames of a feed. Only what changed is copied, and nothing is encoded, so that a test which passes pays little. */
export class Film {
  readonly #feed: Feed;
  readonly #patches: Patch[] = [];
  /** The last of the frames that were dropped, which the first patch builds on. */
  #base: Image | null = null;
  #dropped = 0;
  #bytes = 0;

  constructor(feed: Feed) {
    this.#feed = feed;
  }

  /** Takes a frame, and returns its number, which is the last one's if nothing has changed. */
  expose(): number {
    const { pixels, damage } = this.#feed.read();
    if (!damage.isEmpty) {
      const size = { width: pixels.width, height: pixels.height };
      const area = sameSize(size, this.#patches.at(-1)?.size ?? size) ? damage.bounds : rectAt(ORIGIN, size);
      const image = crop(pixels, area);
      this.#patches.push({ size, area, image });
      this.#bytes += image.data.length;
      while (this.#bytes > MAX_BYTES && this.#patches.length > 1) this.#dropOldest();
    }
    return this.#dropped + this.#patches.length - 1;
  }

  /** The frames that are kept, each with its number. A picture is valid until the next is asked for. */
  *develop(): Generator<[number, Image]> {
    const first = this.#dropped;
    let frame = this.#base && Image.from(this.#base);
    for (const [index, patch] of [...this.#patches].entries()) {
      frame = patched(frame, patch);
      yield [first + index, frame];
    }
  }

  #dropOldest(): void {
    const patch = this.#patches.shift() as Patch;
    this.#base = patched(this.#base, patch);
    this.#bytes -= patch.image.data.length;
    this.#dropped++;
  }
}

function patched(previous: Image | null, { size, area, image }: Patch): Image {
  const frame = previous && sameSize(previous, size) ? previous : new Image(size);
  drawPixels(frame, image, { to: area });
  return frame;
}
