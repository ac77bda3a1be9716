import { type Compositor, ManualClock } from "../compositor/index";
import type { Desktop } from "../desktop/index";
import { Recorder } from "./recorder";

/**
 * Records all outputs of a compositor in this process, by its clock. Only here can clicks be known, so `pointer` shows
 * both them and the pointer.
 */
export async function recordCompositor(
  compositor: Compositor,
  desktop: Desktop,
  path: string,
  pointer: boolean,
): Promise<Recorder> {
  const { clock, seat } = compositor;
  const manualTime = clock instanceof ManualClock ? () => clock.now() : undefined;
  const recorder = await Recorder.start(desktop, path, { cursor: pointer, manualTime });
  if (pointer) desktop.onDestroy(seat.on("press", ({ position }) => recorder.showClick(position)));
  return recorder;
}
