import { Finder, searchOf } from "../accessibility/locator";
import { Search } from "../accessibility/search";
import { UsageError } from "../base/errors";
import { addPoints, type Point, type Rect } from "../base/geometry";
import { formatPoint, formatRect } from "../base/notation";
import type { Action } from "../desktop/actions";
import type { Button } from "../desktop/pointer";
import type { Image } from "../image/image";
import type { CursorShape, Seat } from "../server/index";
import { checkButton, checkOptions, checkPoint, wrongArgument } from "./arguments";
import {
  type PenPoint,
  type PinchOptions,
  pinch,
  type StrokeOptions,
  type SwipeOptions,
  stroke,
  swipe,
} from "./gestures";
import { internals } from "./internals";
import type { PictureOptions, WaitOptions } from "./options";
import type { TargetCore } from "./target-core";

/** How to click. */
export interface ClickOptions {
  /** `"left"` by default. */
  button?: Button;
  /** 2 for a double click. */
  count?: number;
}

/** How to drag. */
export interface DragOptions {
  /** `"left"` by default. */
  button?: Button;
  /** The window that the end point counts from, if not the one where the drag begins. */
  onto?: Target;
}

/**
 * What windows and popups share. Points are logical, count from the top left corner, and are the middle by default.
 * Input raises the window first, fails if something else would get it, and resolves once the program has received it.
 */
export abstract class Target extends Finder {
  readonly [internals]: TargetCore;

  constructor(core: TargetCore) {
    super();
    this[internals] = core;
  }

  get [searchOf](): Search {
    return new Search(this[internals].stage.locators, this[internals].id, []);
  }

  /** Where it is on the desktop, without its shadow. */
  get geometry(): Rect {
    return this[internals].geometry;
  }

  /** Whether its program has taken it away. */
  get closed(): boolean {
    return this[internals].live.closed;
  }

  /**
   * The cursor that its program has asked for, by its name in CSS: `"none"` if it is hidden, and `"image"` if the program
   * draws its own. Null while the pointer is not over it.
   */
  get cursorShape(): CursorShape | "none" | "image" | null {
    const { stage, id } = this[internals];
    const { seat, windows } = stage.compositor;
    const { focus, cursor, cursorShape } = seat.pointer;
    if (!focus || windows.handleShowing(focus)?.id !== id) return null;
    return cursorShape ?? (cursor === "default" ? cursor : cursor === "hidden" ? "none" : "image");
  }

  /** A picture of it as it is now. */
  screenshot(options?: PictureOptions): Promise<Image> {
    const core = this[internals];
    return core.stage.screenshot(`${this}`, () => core.whileOpen("a screenshot", () => core.picture()), options);
  }

  /** Resolves once it has closed. */
  async gone(options: WaitOptions = {}): Promise<void> {
    checkOptions("gone", options, ["timeout"]);
    await this[internals].stage.waitFor(() => this.closed, `${this} to close`, options);
  }

  /** Moves the pointer to a point. */
  hover(at?: Point): Promise<void> {
    return this.#pointAt("hover", at, (point) => ({ verb: "move", at: point }));
  }

  /** Moves the pointer to a point, and clicks. */
  async click(at?: Point, options: ClickOptions = {}): Promise<void> {
    if (at !== undefined) checkPoint(at);
    checkOptions("click", options, ["button", "count"]);
    const { button = "left", count = 1 } = options;
    const verb = `${button === "left" ? "" : `${button} `}click${count === 1 ? "" : ` ${count} times`}`;
    await this.#pointAt(verb, at, (point) => {
      if (!Number.isInteger(count) || count < 1) throw new UsageError(`cannot click ${count} times`);
      return { verb: "click", at: point, button: checkButton(button), count };
    });
  }

  /** Presses a button at one point, moves in steps, and releases it at the other. */
  async drag(from: Point, to: Point, options: DragOptions = {}): Promise<void> {
    checkOptions("drag", options, ["button", "onto"]);
    const { button = "left", onto = this } = options;
    if (!(onto instanceof Target)) throw wrongArgument("onto is a window or a popup", onto);
    const other = onto === this ? undefined : onto[internals].id;
    const verb = `drag to ${formatPoint(checkPoint(to))}${other ? ` in ${onto}` : ""}`;
    await this.#pointAt(verb, from, (at) => ({ verb: "drag", at, to, button: checkButton(button), onto: other }));
  }

  /** Turns the wheel over a point, by whole notches: to the right and down for positive ones. */
  async scroll(by: Partial<Point>, at?: Point): Promise<void> {
    if ((by?.x ?? by?.y) === undefined) throw wrongArgument("a turn of the wheel is { x } or { y }", by);
    const { x = 0, y = 0 } = by;
    await this.#pointAt(`scroll by ${formatPoint({ x, y })}`, at, (point) => {
      if (![x, y].every(Number.isInteger)) throw new UsageError(`a wheel turns by whole notches, not ${x},${y}`);
      return { verb: "scroll", at: point, by: { x, y } };
    });
  }

  /** Touches a point with a finger, and lifts it. */
  tap(at?: Point): Promise<void> {
    return this.#pointAt("tap", at, (point) => ({ verb: "tap", at: point }));
  }

  /** Swipes on a touchpad, by this many logical pixels. */
  swipe(by: Partial<Point>, options: SwipeOptions = {}): Promise<void> {
    checkOptions("swipe", options, ["at", "beforeLift", "fingers"]);
    return this.#useSeat("swipe", options.at, (seat) => swipe(seat, by, options));
  }

  /** Pinches on a touchpad, until the fingers are `scale` times as far apart. */
  pinch(scale: number, options: PinchOptions = {}): Promise<void> {
    checkOptions("pinch", options, ["at", "beforeLift", "rotation"]);
    return this.#useSeat(`pinch to ${scale}`, options.at, (seat) => pinch(seat, scale, options));
  }

  /** Draws a stroke through the points, with the pen of a tablet. */
  async stroke(points: readonly PenPoint[], options: StrokeOptions = {}): Promise<void> {
    checkOptions("stroke", options, ["tool"]);
    if (!Array.isArray(points) || points.length === 0) throw wrongArgument("a stroke is a list of points", points);
    const onDesktop = (point: PenPoint): PenPoint => ({ ...point, ...addPoints(this.geometry, checkPoint(point)) });
    await this.#useSeat("stroke", points[0], (seat) => stroke(seat, points.map(onDesktop), options));
  }

  override toString(): string {
    return String(this[internals]);
  }

  /** `console.log` would otherwise print the whole compositor. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this} at ${formatRect(this.geometry)}`;
  }

  async #pointAt(verb: string, given: Point | undefined, make: (at: Point) => Action): Promise<void> {
    const at = this.#orMiddle(given);
    await this[internals].perform(`${verb} at ${formatPoint(at)}`, () => make(at), { at });
  }

  /** Input that only the compositor itself can make. The pointer goes first, which checks that this is what lies there. */
  async #useSeat(verb: string, given: Point | undefined, use: (seat: Seat) => Promise<void>): Promise<void> {
    const core = this[internals];
    const { performer, compositor, embedded } = core.stage;
    const at = this.#orMiddle(given);
    const send = async (): Promise<void> => {
      await performer.run({ verb: "move", at }, { window: core.id });
      const client = compositor.seat.pointer.focus?.client;
      await use(compositor.seat);
      await core.stage.during(embedded.delivered(client ? [client] : []), `${this} to take its input`);
    };
    await core.input(`${verb} at ${formatPoint(at)}`, send, at);
  }

  #orMiddle(given: Point | undefined): Point {
    const { width, height } = this.geometry;
    return given === undefined ? { x: width >> 1, y: height >> 1 } : checkPoint(given);
  }
}
