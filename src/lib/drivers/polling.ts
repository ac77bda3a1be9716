import { Destroyable } from "../base/lifetime";
import type { Frame, FrameStream } from "../desktop/index";

const POLL_MILLISECONDS = 30;

/** Streams from a compositor that takes pictures when asked, and never tells when something is drawn. */
export class Polling {
  /** For each stream whose reader is waiting: the picture that is on its way. */
  readonly #pending = new Set<Promise<unknown>>();

  /** Its frames may be the same as the last. */
  stream(take: () => Promise<Frame>): FrameStream & Destroyable {
    let pause = 0;
    const next = (): Promise<Frame> => {
      const frame = pause > 0 ? Bun.sleep(pause).then(take) : take();
      pause = POLL_MILLISECONDS;
      const settled: Promise<unknown> = frame.catch(() => {}).then(() => this.#pending.delete(settled));
      this.#pending.add(settled);
      return frame;
    };
    return Object.assign(new Destroyable(), { next });
  }

  /** Resolves once each reader has seen a picture that was taken after this call. Slow pictures are not stillness. */
  async sync(): Promise<void> {
    for (let round = 0; round < 2 && this.#pending.size > 0; round++) {
      await Promise.all(this.#pending);
      // The readers compare their frames, and ask for the next.
      await Bun.sleep(0);
    }
  }
}
