import {
  ExtImageCopyCaptureFrameV1,
  type ExtImageCopyCaptureSessionV1,
} from "../../../../protocols/ext-image-copy-capture-v1";
import { WlOutput } from "../../../../protocols/wayland";
import { type Size, sameSize } from "../../base/geometry";
import { Slot } from "../../base/lifetime";
import { Region } from "../../image/region";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { wireTimestamp } from "../core/time";
import { ClientBuffer } from "../surface/buffer";
import { type Feed, type FeedProvider, readForCopy } from "./feed";

const { FailureReason } = ExtImageCopyCaptureFrameV1;
const MAX_DAMAGE_RECTS = 64;

/** An ext_image_copy_capture_session_v1. After the first, a frame is ready only once something has changed. */
export class CaptureSession extends ResourceObject<ExtImageCopyCaptureSessionV1> {
  readonly #frame = new Slot<CaptureFrame>();
  #announced: Size | undefined;

  /** Takes `feed`, which is null if the target is gone. */
  constructor(resource: Resource<ExtImageCopyCaptureSessionV1>, feed: Feed | null, provider: FeedProvider) {
    super(resource);
    this.handle({
      createFrame: (frame) => {
        if (this.#frame.value) throw resource.error("duplicateFrame", "the last frame was not destroyed");
        this.#frame.value = new CaptureFrame(frame, feed, provider, () => feed && this.#announce(feed));
      },
    });
    if (!feed) {
      this.send("stopped");
      return;
    }
    // A frame goes on without its session.
    this.onDestroy(() => (this.#frame.value ?? resource).onDestroy(() => feed.destroy()));
    this.onDestroy(feed.onDestroy(() => this.send("stopped")));
    this.onDestroy(feed.onChange(() => this.#announce(feed)));
    this.#announce(feed);
  }

  #announce({ size, format }: Feed): void {
    if (this.#announced && sameSize(size, this.#announced)) return;
    this.#announced = size;
    this.send("bufferSize", size.width, size.height);
    this.send("shmFormat", format);
    this.send("done");
  }
}

class CaptureFrame extends ResourceObject<ExtImageCopyCaptureFrameV1> {
  readonly #provider: FeedProvider;
  readonly #announceSize: () => void;
  readonly #buffer = new Slot<ClientBuffer>(() => this.#fail(FailureReason.unknown));
  #stale = Region.EMPTY;
  #stage: "preparing" | "waiting" | "answered" = "preparing";

  constructor(
    resource: Resource<ExtImageCopyCaptureFrameV1>,
    feed: Feed | null,
    provider: FeedProvider,
    announceSize: () => void,
  ) {
    super(resource);
    this.#provider = provider;
    this.#announceSize = announceSize;
    this.onDestroy(() => {
      this.#buffer.value = null;
    });
    this.handle({
      attachBuffer: (buffer) => {
        this.#assertPreparing();
        this.#buffer.value = buffer.owner(ClientBuffer);
      },
      damageBuffer: (x, y, width, height) => {
        this.#assertPreparing();
        if (x < 0 || y < 0 || width <= 0 || height <= 0)
          throw resource.error("invalidBufferDamage", "it is empty or negative");
        this.#stale = this.#stale.union({ x, y, width, height }).simplify(MAX_DAMAGE_RECTS);
      },
      capture: () => {
        this.#assertPreparing();
        if (!this.#buffer.value) throw resource.error("noBuffer", "no buffer is attached");
        this.#stage = "waiting";
        if (!feed) return this.#fail(FailureReason.stopped);
        this.onDestroy(feed.onDestroy(() => this.#fail(FailureReason.stopped)));
        this.onDestroy(feed.onChange(() => this.#attempt(feed)));
        this.#attempt(feed);
      },
    });
  }

  #assertPreparing(): void {
    if (this.#stage !== "preparing") throw this.resource.error("alreadyCaptured", "capture was requested already");
  }

  #attempt(feed: Feed): void {
    const buffer = this.#buffer.value;
    if (this.#stage !== "waiting" || !buffer) return;
    if (buffer.dmabuf || !sameSize(buffer.size, feed.size) || buffer.format !== feed.format) {
      // The client tries again with the size that it knows, so it must know the new one first.
      this.#announceSize();
      this.#fail(FailureReason.bufferConstraints);
      return;
    }
    const { damage, copyTo } = readForCopy(feed);
    if (damage.isEmpty) return;
    this.#stage = "answered";
    buffer.write((target) => copyTo(target, { clip: damage.union(this.#stale) }));
    this.send("transform", WlOutput.Transform.normal);
    for (const { x, y, width, height } of damage.rects) this.send("damage", x, y, width, height);
    this.send("presentationTime", ...wireTimestamp(this.#provider.now()));
    this.send("ready");
  }

  #fail(reason: number): void {
    if (this.#stage !== "waiting") return;
    this.#stage = "answered";
    this.send("failed", reason);
  }
}
