import type { Destroyable, XdgActivation } from "../../server/index";
import { PlasmaActivationFeedback } from "../../server/plasma/activation-feedback";

/** How long a taskbar shows a program as starting, if it never uses its token. */
const PATIENCE_MILLISECONDS = 5000;

/** A program counts as starting from when its launcher gets a token that names it, until the token is used. */
export function serveStartFeedback(activation: XdgActivation): void {
  const feedback = new PlasmaActivationFeedback(activation.display);
  const starts = new Map<string, Destroyable>();
  activation.on("issue", (name, { appId }) => {
    if (!appId) return;
    const start = feedback.begin(appId);
    const timer = setTimeout(() => start.destroy(), PATIENCE_MILLISECONDS).unref();
    starts.set(name, start);
    start.onDestroy(() => {
      clearTimeout(timer);
      starts.delete(name);
    });
  });
  activation.on("retire", (name) => starts.get(name)?.destroy());
}
