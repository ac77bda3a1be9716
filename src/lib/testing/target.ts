import { UsageError, WltkError } from "../base/errors";
import { addPoints, isEmpty, type Point, type Rect, rectAt } from "../base/geometry";
import { formatPoint, formatRect } from "../base/notation";
import type { View } from "../compositor/scene/view";
import { assertOnScreen } from "../desktop/places";
import { BUTTONS, type Button, type Pointer } from "../desktop/pointer";
import type { Image } from "../image/image";
import { checkPoint, wrongArgument } from "./arguments";
import type { WaitOptions } from "./options";
import type { Stage } from "./stage";
import { diedError } from "./waiter";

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
 * Input raises the window first, and resolves once the program has received it.
 */
export abstract class Target {
  /** @internal */
  readonly stage: Stage;
  readonly #view: View;

  /** @internal */
  constructor(stage: Stage, view: View) {
    this.stage = stage;
    this.#view = view;
  }

  /** Where it is on the desktop, without its shadow. */
  get geometry(): Rect {
    const { area, surface } = this.#view;
    // An X11 menu names no part of its surface as the window.
    return isEmpty(area) ? rectAt(area, surface.size) : area;
  }

  /** Whether its program has taken it away. */
  get closed(): boolean {
    return this.#view.destroyed;
  }

  /** `console.log` would otherwise print the whole compositor. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this} at ${formatRect(this.geometry)}`;
  }

  /** A picture of it as it is now. */
  screenshot(): Promise<Image> {
    return this.stage.act(`screenshot of ${this}`, () => this.whileOpen("a screenshot", async () => this.picture()));
  }

  /** Resolves once it has closed. */
  async gone(options?: WaitOptions): Promise<void> {
    await this.stage.waitFor(() => this.closed, `${this} to close`, options);
  }

  /** Moves the pointer to a point. */
  hover(at?: Point): Promise<void> {
    return this.#point("hover", at, (pointer, position) => pointer.move(position));
  }

  /** Moves the pointer to a point, and clicks. */
  click(at?: Point, { button = "left", count = 1 }: ClickOptions = {}): Promise<void> {
    const verb = `${button === "left" ? "" : `${button} `}click${count === 1 ? "" : ` ${count} times`}`;
    return this.#point(verb, at, async (pointer, position) => {
      if (!Number.isInteger(count) || count < 1) throw new UsageError(`cannot click ${count} times`);
      checkButton(button);
      await this.#approach(position);
      await pointer.click(button, count);
    });
  }

  /** Presses a button at one point, moves in steps, and releases it at the other. */
  async drag(from: Point, to: Point, { button = "left", onto = this }: DragOptions = {}): Promise<void> {
    await this.#point(
      `drag to ${formatPoint(checkPoint(to))}${onto === this ? "" : ` in ${onto}`}`,
      from,
      (pointer, position) => pointer.drag(position, onto.#locate(to), checkButton(button)),
    );
  }

  /** Turns the wheel over a point, by whole notches: to the right and down for positive ones. */
  async scroll(by: Partial<Point>, at?: Point): Promise<void> {
    if ((by?.x ?? by?.y) === undefined) throw wrongArgument("a turn of the wheel is { x } or { y }", by);
    const { x = 0, y = 0 } = by;
    await this.#point(`scroll by ${formatPoint({ x, y })}`, at, async (pointer, position) => {
      if (![x, y].every(Number.isInteger)) throw new UsageError(`a wheel turns by whole notches, not ${x},${y}`);
      await this.#approach(position);
      await pointer.scroll({ x, y });
    });
  }

  /** Touches a point with a finger, and lifts it. */
  tap(at: Point = this.#middle): Promise<void> {
    const touch = async (): Promise<void> => (await this.stage.devices.get("touch")).tap(this.#locate(at));
    return this.input(`tap at ${formatPoint(at)}`, touch, at);
  }

  /** @internal */
  abstract picture(): Image;

  /** @internal Brings it to the front, unless it is there, and resolves once it is ready for input. */
  abstract raise(): Promise<void>;

  /** @internal Keeps what was drawn so far from counting as the window's next frame. */
  abstract forgetFrames(): void;

  /** @internal A step that sends input. The program may answer by closing the window, or by exiting. */
  protected input(title: string, send: () => Promise<void>, at?: Point): Promise<void> {
    const { stage } = this;
    const awaited = `${this} to take its input`;
    const deliver = async (): Promise<void> => {
      const exited = stage.waiter.watchForExit(this.#view);
      await this.whileOpen(awaited, async () => {
        await this.raise();
        this.forgetFrames();
        await send();
      });
      const program = await exited();
      if (program?.signal) throw diedError(program, awaited);
    };
    const options = { at: at && addPoints(this.geometry, at) };
    return stage.act(`${title} in ${this}`, () => stage.devices.inTurn(deliver), options);
  }

  /** @internal Runs work that needs it open. If it fails for want of that, the error says what became of it. */
  protected async whileOpen<T>(awaited: string, work: () => Promise<T>): Promise<T> {
    const exited = this.stage.waiter.watchForExit(this.#view);
    try {
      this.assertOpen();
      return await work();
    } catch (error) {
      if (!this.closed || error instanceof UsageError) throw error;
      const program = await exited();
      throw program
        ? diedError(program, awaited)
        : new WltkError("closed", `${this} closed while waiting for ${awaited}`);
    }
  }

  /** @internal */
  protected assertOpen(): void {
    if (this.closed) throw new WltkError("closed", `${this} has closed`);
  }

  get #middle(): Point {
    return { x: this.geometry.width >> 1, y: this.geometry.height >> 1 };
  }

  #point(verb: string, at = this.#middle, use: (pointer: Pointer, position: Point) => Promise<void>): Promise<void> {
    const send = async (): Promise<void> => use(await this.stage.devices.get("pointer"), this.#locate(at));
    return this.input(`${verb} at ${formatPoint(at)}`, send, at);
  }

  /** Moves the pointer without a wait of its own: that of what follows covers both. */
  async #approach(position: Point): Promise<void> {
    const { desktop, compositor } = this.stage;
    assertOnScreen(position, (await desktop.outputs()).all);
    this.forgetFrames();
    compositor.seat.input({ type: "motion", position });
  }

  #locate(point: Point): Point {
    return addPoints(this.geometry, checkPoint(point));
  }
}

function checkButton(button: Button): Button {
  if (Object.hasOwn(BUTTONS, button)) return button;
  throw new UsageError(`a button is one of ${Object.keys(BUTTONS).join(", ")}, not "${button}"`);
}
