import type { WlBuffer } from "../../../../protocols/wayland";
import { type ZwlrScreencopyFrameV1, ZwlrScreencopyManagerV1 } from "../../../../protocols/wlr-screencopy-unstable-v1";
import { intersect, ORIGIN, type Rect, rectAt, relativeTo, sameSize, scaleRect } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { roundEdges } from "../../image/draw";
import { layoutOf, type PixelLayout } from "../../image/pixels";
import { invertTransform, transformRect, transformSize } from "../../image/transform";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { wireTimestamp } from "../core/time";
import { Output } from "../output/output";
import { ClientBuffer } from "../surface/buffer";
import { type Feed, type FeedProvider, readForCopy } from "./feed";

/** zwlr_screencopy_manager_v1: pictures of outputs, for clients such as grim and wf-recorder. */
export class Screencopy extends Global<ZwlrScreencopyManagerV1> {
  readonly #provider: FeedProvider;

  constructor(display: Display, provider: FeedProvider) {
    super(display, ZwlrScreencopyManagerV1, { version: 3, privileged: true });
    this.#provider = provider;
  }

  protected override bind(resource: Resource<ZwlrScreencopyManagerV1>): void {
    const feeds = new ManagerFeeds(this.#provider);
    resource.onDestroy(feeds.hold());
    const capture = (
      frame: Resource<ZwlrScreencopyFrameV1>,
      cursor: number,
      output: Output | null,
      region?: Rect,
    ): void => {
      const feed = output && feeds.get(output, cursor !== 0);
      const area = output && feed && areaInPixels(output, feed, region);
      if (area) new Frame(frame, { output, feed, area, provider: this.#provider }).onDestroy(feeds.hold());
      else frame.send("failed");
    };
    resource.handle({
      captureOutput: (frame, cursor, output) => capture(frame, cursor, output.owner(Output)),
      captureOutputRegion: (frame, cursor, output, x, y, width, height) =>
        capture(frame, cursor, output.owner(Output), { x, y, width, height }),
    });
  }
}

function areaInPixels(output: Output, feed: Feed, region: Rect | undefined): Rect | null {
  const whole = rectAt(ORIGIN, feed.size);
  return region ? intersect(roundEdges(scaleRect(region, output.state.scale)), whole) : whole;
}

/** Damage counts from a manager's last copy, so its feeds last as long as it or any of its frames. */
class ManagerFeeds extends Destroyable {
  readonly #provider: FeedProvider;
  readonly #feeds = [new WeakMap<Output, Feed>(), new WeakMap<Output, Feed>()] as const;
  #holds = 0;

  constructor(provider: FeedProvider) {
    super();
    this.#provider = provider;
  }

  get(output: Output, cursor: boolean): Feed {
    const feeds = this.#feeds[cursor ? 1 : 0];
    const known = feeds.get(output);
    if (known) return known;
    const feed = this.#provider.open(output, { cursor });
    feeds.set(output, feed);
    feed.onDestroy(this.onDestroy(() => feed.destroy()));
    return feed;
  }

  hold(): () => void {
    this.#holds++;
    return () => --this.#holds === 0 && this.destroy();
  }
}

interface FrameSource {
  output: Output;
  feed: Feed;
  /** In the feed's upright pixels. */
  area: Rect;
  provider: FeedProvider;
}

class Frame extends ResourceObject<ZwlrScreencopyFrameV1> {
  readonly #source: FrameSource;
  readonly #transform: number;
  readonly #layout: PixelLayout;
  /** Lasts until the frame is answered. */
  readonly #unanswered = new Destroyable().destroyWith(this);
  #used = false;

  constructor(resource: Resource<ZwlrScreencopyFrameV1>, source: FrameSource) {
    super(resource);
    const { output, feed, area } = source;
    this.#source = source;
    this.#transform = output.state.transform;
    this.#layout = layoutOf({ ...transformSize(area, this.#transform), format: feed.format });
    this.#unanswered.onDestroy(feed.onDestroy(() => this.#fail()));
    this.#unanswered.onDestroy(output.on("change", () => this.#fail()));
    this.handle({
      copy: (buffer) => this.#start(buffer, false),
      copyWithDamage: (buffer) => this.#start(buffer, true),
    });
    const { format, width, height, stride } = this.#layout;
    this.send("buffer", format, width, height, stride);
    this.send("bufferDone");
  }

  #start(resource: Resource<WlBuffer>, waitForDamage: boolean): void {
    if (this.#used) throw this.resource.error("alreadyUsed", "it has been copied already");
    this.#used = true;
    const buffer = resource.owner(ClientBuffer);
    const { format, stride } = this.#layout;
    if (buffer?.dmabuf)
      throw this.resource.error("invalidBuffer", `${resource} is a dmabuf, and only shm was announced`);
    if (!buffer || !sameSize(buffer.size, this.#layout) || buffer.format !== format || buffer.stride !== stride) {
      throw this.resource.error("invalidBuffer", `${resource} has not the size, stride and format that were announced`);
    }
    this.#copy(buffer, waitForDamage);
    if (this.#unanswered.destroyed) return;
    this.#unanswered.onDestroy(buffer.onDestroy(() => this.#fail()));
    this.#unanswered.onDestroy(this.#source.feed.onChange(() => this.#copy(buffer, waitForDamage)));
  }

  #copy(buffer: ClientBuffer, waitForDamage: boolean): void {
    if (this.#unanswered.destroyed) return;
    const { feed, area, provider } = this.#source;
    const { damage, copyTo } = readForCopy(feed);
    const changed = waitForDamage
      ? damage.intersect(area).map((rect) => transformRect(relativeTo(rect, area), this.#transform, area))
      : null;
    if (changed?.isEmpty) return;
    this.#unanswered.destroy();
    buffer.write((target) => copyTo(target, { from: area, transform: invertTransform(this.#transform) }));
    this.send("flags", 0);
    if (changed) for (const { x, y, width, height } of changed.rects) this.send("damage", x, y, width, height);
    this.send("ready", ...wireTimestamp(provider.now()));
  }

  #fail(): void {
    if (!this.#unanswered.destroyed) this.send("failed");
    this.#unanswered.destroy();
  }
}
