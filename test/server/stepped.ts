import { ManualClock } from "../../src/lib/host/index";
import { staged } from "../support/stage";

/** As `staged`, under a manual clock. `step(milliseconds)` makes a frame between two syncs. */
export function stepped(body) {
  return () => {
    const clock = new ManualClock();
    return staged(
      (stage, actor) =>
        body(stage, actor, async (milliseconds = 16) => {
          await stage.sync();
          clock.step(milliseconds);
          await stage.sync();
        }),
      { clock },
    )();
  };
}
