import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { formatDuration } from "../base/time";
import { openOutputCapture, openWindowCapture } from "./capture";
import type { CaptureSession } from "./capture-session";
import type { Desktop } from "./desktop";
import type { Window } from "./window";

/** Longer than the gaps within an animation, and shorter than the blink of a text cursor. */
export const DEFAULT_QUIET = 300;

export interface IdleOptions {
  /** By default, every output is watched. */
  window?: Window;
  /** How long the picture has to stay the same, in milliseconds. */
  quiet?: number;
  /** When to give up; the desktop's time-out by default. */
  timeout?: number;
}

/** Resolves once the picture has stopped changing. Drawing the same pixels again does not count as a change. */
export async function waitForIdle(desktop: Desktop, options: IdleOptions = {}): Promise<void> {
  const { window, quiet = DEFAULT_QUIET, timeout } = options;
  using watch = new ChangeWatch();
  if (window) watch.add(await openWindowCapture(desktop, window));
  else for (const output of await desktop.outputs()) watch.add(openOutputCapture(desktop, output));
  const awaited = `${window ?? "the screen"} to stay the same for ${formatDuration(quiet)}`;
  await desktop.wait(watch.untilQuiet(desktop, quiet), awaited, timeout);
}

class ChangeWatch extends Destroyable {
  readonly #sessions: CaptureSession[] = [];
  #lastChange = 0;

  add(session: CaptureSession): void {
    this.#sessions.push(session.destroyWith(this));
  }

  async untilQuiet(desktop: Desktop, quiet: number): Promise<void> {
    if (this.#sessions.length === 0) throw new WltkError("no-output", "the compositor has no output to watch");
    const pictures = await Promise.all(
      this.#sessions.map(async (session) => (await session.next()).pixels.data.slice()),
    );
    this.#lastChange = performance.now();
    const watching = this.#sessions.map((session, index) => this.#follow(session, pictures[index] as Uint8Array));
    await Promise.race([this.#outwait(desktop, quiet), ...watching]);
  }

  async #follow(session: CaptureSession, first: Uint8Array): Promise<never> {
    for (let last = first; ; ) {
      const { data } = (await session.next()).pixels;
      if (Buffer.compare(data, last) === 0) continue;
      if (data.length === last.length) last.set(data);
      else last = data.slice();
      this.#lastChange = performance.now();
    }
  }

  async #outwait(desktop: Desktop, quiet: number): Promise<void> {
    for (let since = 0; since !== this.#lastChange && !this.destroyed; ) {
      since = this.#lastChange;
      await desktop.sleep(Math.max(0, since + quiet - performance.now()));
      // A frozen compositor is quiet too, and a slow one may hold a frame for us.
      await desktop.sync();
    }
  }
}
