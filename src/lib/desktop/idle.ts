import { WltkError } from "../base/errors";
import { formatDuration } from "../base/time";
import { describeWindow } from "./describe";
import type { Desktop } from "./driver";
import type { FrameStream, WindowInfo } from "./parts";
import { openWindowStream } from "./screenshot";

/** Longer than the gaps within an animation, and shorter than the blink of a text cursor. */
export const DEFAULT_QUIET = 300;

export interface IdleOptions {
  /** By default, every output is watched. */
  window?: WindowInfo;
  /** How long the picture has to stay the same, in milliseconds. */
  quiet?: number;
  /** When to give up; the desktop's time-out by default. */
  timeout?: number;
  /** Asked after each change whether it counts, as one within a mask would not. */
  counts?(): Promise<boolean>;
  /** Completes "waiting for ..." in a time-out. */
  awaited?: string;
}

/** Resolves once the picture has stopped changing. Drawing the same pixels again does not count as a change. */
export async function waitForIdle(desktop: Desktop, options: IdleOptions = {}): Promise<void> {
  const { window, quiet = DEFAULT_QUIET, timeout, counts } = options;
  using open = new DisposableStack();
  const streams: FrameStream[] = [];
  if (window) streams.push(open.use(await openWindowStream(desktop, window)));
  else {
    const [outputs, capture] = [await desktop.part("outputs"), await desktop.part("capture")];
    for (const output of outputs.list()) streams.push(open.use(await capture.output(output, {})));
  }
  if (streams.length === 0) throw new WltkError("no-output", "the compositor has no output to watch");

  let lastChange = 0;
  const follow = async (stream: FrameStream, first: Uint8Array): Promise<never> => {
    for (let last = first; ; ) {
      const { data } = (await stream.next()).pixels;
      if (Buffer.compare(data, last) === 0) continue;
      if (data.length === last.length) last.set(data);
      else last = data.slice();
      if (!counts || (await counts())) lastChange = performance.now();
    }
  };
  const outwait = async (): Promise<void> => {
    for (let since = 0; since !== lastChange && !open.disposed; ) {
      since = lastChange;
      await desktop.sleep(Math.max(0, since + quiet - performance.now()));
      // A frozen compositor is quiet too, and a slow one may hold a frame for us.
      await desktop.sync();
    }
  };
  const watch = async (): Promise<void> => {
    const firsts = await Promise.all(streams.map(async (stream) => (await stream.next()).pixels.data.slice()));
    lastChange = performance.now();
    await Promise.race([outwait(), ...streams.map((stream, index) => follow(stream, firsts[index] as Uint8Array))]);
  };
  const watched = window ? describeWindow(window) : "the screen";
  await desktop.wait(watch(), options.awaited ?? `${watched} to stay the same for ${formatDuration(quiet)}`, timeout);
}
