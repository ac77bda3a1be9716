import { WltkError } from "../../base/errors";
import { sameSize } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import { describeOutput, describeWindow } from "../../desktop/describe";
import type { CapturePart, Frame, FrameStream } from "../../desktop/parts";
import { drawPixels } from "../../image/draw";
import { Image } from "../../image/image";
import type { Feed, WindowHandle } from "../../server/index";
import type { EmbeddedDriver } from "./index";

export function openCapture(driver: EmbeddedDriver): CapturePart {
  const { renderer, screens, windows } = driver.compositor;
  const captured = new WeakSet<WindowHandle>();
  return {
    async output(info, { cursor = false }) {
      const output = screens.outputs.find(({ identity }) => identity.name === info.name);
      if (!output) throw goneError(describeOutput(info));
      return new FeedStream(renderer.open(output, { cursor }), describeOutput(info)).destroyWith(driver);
    },
    async window(info, { cursor = false }) {
      const handle = windows.list.all.find(({ id }) => id === info.id);
      if (!handle) throw goneError(describeWindow(info));
      if (driver.compositor.locked)
        throw new WltkError("capture", `cannot capture ${describeWindow(info)}: the session is locked`);
      // One feed stays open for as long as the window does, so that each picture redraws only what has changed.
      if (!captured.has(handle)) renderer.open(handle, { cursor });
      captured.add(handle);
      return new FeedStream(renderer.open(handle, { cursor }), describeWindow(info)).destroyWith(driver);
    },
    async screen() {
      using stream = new FeedStream(renderer.openDesktop(), "the screen");
      return await stream.next();
    },
  };
}

class FeedStream extends Destroyable implements FrameStream {
  readonly #feed: Feed;
  readonly #sourceName: string;
  /** The feed's own pixels are shared with its other readers, so this follows them. */
  #image: Image | undefined;
  #wake: (() => void) | undefined;

  /** Takes `feed`. */
  constructor(feed: Feed, sourceName: string) {
    super();
    this.#feed = feed;
    this.#sourceName = sourceName;
    feed.onChange(() => this.#wake?.());
    feed.onDestroy(() => this.#wake?.());
    this.onDestroy(() => feed.destroy());
  }

  async next(): Promise<Frame> {
    while (!this.#feed.destroyed) {
      const { pixels, damage } = this.#feed.read();
      if (!this.#image || !damage.isEmpty) {
        if (this.#image && sameSize(this.#image, pixels)) drawPixels(this.#image, pixels, { clip: damage });
        else this.#image = Image.from(pixels);
        return { pixels: this.#image, transform: 0 };
      }
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    throw goneError(this.#sourceName);
  }
}

function goneError(sourceName: string): WltkError {
  return new WltkError("capture", `cannot capture ${sourceName}: it is gone`);
}
