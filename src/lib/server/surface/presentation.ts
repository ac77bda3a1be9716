import { WpPresentation, type WpPresentationFeedback } from "../../../../protocols/presentation-time";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { splitWords, wireTimestamp } from "../core/time";
import type { Output } from "../output/output";
import type { BufferedState } from "./buffered-state";
import { Surface } from "./surface";

const CLOCK_MONOTONIC = 1;

type Feedbacks = Resource<WpPresentationFeedback>[];

/** A moment at which the outputs were brought up to date. */
export interface Frame {
  /** Milliseconds on CLOCK_MONOTONIC. */
  readonly time: number;
  /** Milliseconds until the next; 0 if there is no steady rate. */
  readonly interval: number;
  /** Counts frames. */
  readonly sequence: number;
  /** Bits of `WpPresentationFeedback.Kind`, for a frame that hardware has timed. */
  readonly flags?: number;
  /** When its picture was drawn, if that was earlier. What was committed since is not in it. */
  readonly drawnAt?: number;
}

/** wp_presentation: tells clients when their commits were shown. */
export class Presentation extends Global<WpPresentation> {
  readonly #feedbacks = new WeakMap<Surface, { requested: Feedbacks; committed: BufferedState<Feedbacks> }>();

  constructor(display: Display) {
    super(display, WpPresentation, { version: 2 });
  }

  /** Whether a client waits to hear about a surface's current content. */
  isAwaited(surface: Surface): boolean {
    return (this.#feedbacks.get(surface)?.committed.current.length ?? 0) > 0;
  }

  /** Reports that a surface's current content was shown on an output, or with null that it was not shown. */
  report(surface: Surface, output: Output | null, frame: Frame): void {
    this.reportLater(surface)(output, frame);
  }

  /** As `report`, for content that is on its way to a monitor. Later commits then no longer discard its feedback. */
  reportLater(surface: Surface): (output: Output | null, frame: Frame) => void {
    const feedbacks = this.#feedbacks.get(surface)?.committed.take() ?? [];
    return (output, { time, interval, sequence, flags = 0 }) => {
      if (!output) return discard(feedbacks);
      for (const feedback of feedbacks) {
        for (const bound of output.resourcesOf(surface.client)) feedback.send("syncOutput", bound);
        const refresh = Math.min(Math.round(interval * 1e6), 0xffffffff);
        feedback.send("presented", ...wireTimestamp(time), refresh, ...splitWords(sequence), flags);
      }
    };
  }

  protected override bind(resource: Resource<WpPresentation>): void {
    resource.handle({ feedback: (surface, feedback) => this.#requestedFor(Surface.from(surface)).push(feedback) });
    resource.send("clockId", CLOCK_MONOTONIC);
  }

  #requestedFor(surface: Surface): Feedbacks {
    const known = this.#feedbacks.get(surface);
    if (known) return known.requested;
    const requested: Feedbacks = [];
    const committed = surface.addState<Feedbacks>([], { discard });
    // Every commit supersedes the last, whether or not it asks for feedback itself.
    surface.on("precommit", () => committed.set(requested.splice(0)));
    surface.onDestroy(() => {
      committed.reset();
      discard(requested);
    });
    this.#feedbacks.set(surface, { requested, committed });
    return requested;
  }
}

function discard(feedbacks: Feedbacks): void {
  for (const feedback of feedbacks) feedback.send("discarded");
}
