import type { Point } from "../../base/geometry";
import type { Compositor } from "../../compositor/compositor";
import type { Image } from "../../image/image";
import { type SourceLine, sourceOf } from "../call-site";
import { describeTest } from "../runner";
import { Film } from "./film";

/** One thing that a test did, or that happened to it. Times are by `performance.now`. */
export interface Step {
  readonly title: string;
  readonly start: number;
  /** Where it points, in fractions of the desktop's width and height. */
  readonly at: Point | undefined;
  /** Pictures other than its frame, by their names. */
  readonly pictures: Map<string, Image>;
  /** The line of the test that it comes from. */
  source: SourceLine | undefined;
  /** Absent while it is under way. */
  end?: number;
  /** The number of the film's frame at its end. */
  frame?: number;
  error?: string;
  /** The widget tree at its failure, as text. */
  widgets?: string | undefined;
}

/** At least this many of the latest steps are kept, and at most twice as many. */
const KEPT_STEPS = 5000;
const MAX_TITLE_LENGTH = 300;

/** The steps of a session, each with the desktop as it looked at its end. */
export class Timeline {
  readonly test = describeTest();
  readonly start = performance.now();
  /** In the order that they began. */
  readonly steps: Step[] = [];
  readonly film: Film;
  readonly #compositor: Compositor;
  /** Once the session has ended. */
  #lastFrame: number | undefined;

  constructor(compositor: Compositor) {
    this.#compositor = compositor;
    const feed = compositor.renderer.openDesktop();
    compositor.onDestroy(() => feed.destroy());
    this.film = new Film(feed);
  }

  /** Adds a step. Call the result when it is over, with its error if it failed. */
  begin(title: string, at?: Point): (error?: unknown) => void {
    const { x, y, width, height } = this.#compositor.screens.bounds;
    const step: Step = {
      title: title.length > MAX_TITLE_LENGTH ? `${title.slice(0, MAX_TITLE_LENGTH).toWellFormed()}…` : title,
      start: performance.now(),
      at: at && { x: (at.x - x) / width, y: (at.y - y) / height },
      pictures: new Map(),
      source: sourceOf(new Error()),
    };
    if (this.steps.push(step) === 2 * KEPT_STEPS) this.steps.splice(0, KEPT_STEPS);
    return (error) => {
      step.end = performance.now();
      if (error !== undefined) step.error = Bun.stripANSI(describeFailure(error));
      step.frame = this.#lastFrame ?? this.film.expose();
    };
  }

  /** Adds a step that takes no time. Its line is that of its error, if it has one. */
  note(title: string, error?: unknown): Step {
    this.begin(title)(error);
    const step = this.steps.at(-1) as Step;
    if (error !== undefined) step.source = sourceOf(error);
    return step;
  }

  /** Adds a picture to the latest step that is under way. */
  attach(name: string, picture: Image): void {
    this.steps.findLast(({ end }) => end === undefined)?.pictures.set(name, picture);
  }

  /** Takes the last frame, before the programs are ended. */
  finish(): void {
    this.note("end of the session").source = undefined;
    this.#lastFrame = this.film.expose();
  }
}

/** A runner may hand over a copy of an error, which is no `Error`. */
export function describeFailure(error: unknown): string {
  return String(Object(error).message ?? error);
}
