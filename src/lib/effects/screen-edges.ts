import { addPoints, contains, ORIGIN, type Point } from "../base/geometry";
import type { Compositor } from "../compositor/index";
import type { InputFilter, Output } from "../server/index";

export const EDGES = [
  "top",
  "bottom",
  "left",
  "right",
  "top-left",
  "top-right",
  "bottom-left",
  "bottom-right",
] as const;

export type Edge = (typeof EDGES)[number];

/** Where the pixel next to the pointer is. */
const SIDES = { top: { x: 0, y: -1 }, bottom: { x: 0, y: 1 }, left: { x: -1, y: 0 }, right: { x: 1, y: 0 } } as const;

/** Actions for when the pointer arrives at an edge of an output. It has to leave before one runs there again. */
export class ScreenEdges {
  readonly #compositor: Compositor;
  readonly #actions: { edge: Edge; action: (output: Output) => void }[] = [];

  constructor(compositor: Compositor) {
    this.#compositor = compositor;
  }

  add(edge: Edge, action: (output: Output) => void): void {
    this.#actions.push({ edge, action });
  }

  /** For `seat.addShortcutFilter`. It swallows nothing. */
  readonly filter: InputFilter = (event) => {
    if ((event.type !== "motion" && event.type !== "relativeMotion") || this.#actions.length === 0) return false;
    const { scene, screens, seat } = this.#compositor;
    const from = seat.pointer.position;
    const wanted = event.type === "motion" ? event.position : addPoints(from ?? ORIGIN, event.delta);
    const to = scene.confine(seat.pointer.constrain(wanted));
    const output = screens.outputs.find(({ area }) => contains(area, to));
    if (!output) return false;
    const arrived = this.#edgesAt(to).difference(from && contains(output.area, from) ? this.#edgesAt(from) : new Set());
    for (const { edge, action } of [...this.#actions]) if (arrived.has(edge)) action(output);
    return false;
  };

  /** An edge is where no output lies beyond, so a shared border is none. */
  #edgesAt(position: Point): Set<string> {
    const { outputs } = this.#compositor.screens;
    const sides = Object.entries(SIDES)
      .filter(([, step]) => !outputs.some(({ area }) => contains(area, addPoints(position, step))))
      .map(([side]) => side);
    return new Set([...sides, sides.join("-")]);
  }
}
