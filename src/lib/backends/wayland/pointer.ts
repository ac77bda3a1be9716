import { WlPointer, type WlSurface } from "../../../../protocols/wayland";
import { ORIGIN, type Point, rectAt } from "../../base/geometry";
import type { Unsubscribe, WlProxy } from "../../client/index";
import { Destroyable, Region } from "../../server/index";
import type { BackendContext, PointingEvent } from "../backend";
import type { HostGlobals } from "./globals";
import { HostSurface } from "./surface";
import type { HostWindow } from "./window";

const FRAME_VERSION = 5;
const VALUE120_PER_CLICK = 120;

/** Passes on what the host's pointer does, and gives it the cursor of the window that it is over. */
export class HostPointer extends Destroyable {
  readonly #context: BackendContext;
  readonly #proxy: WlProxy<WlPointer>;
  readonly #cursor: HostSurface;
  readonly #held = new Set<number>();
  #focus: { window: HostWindow; serial: number; end: Unsubscribe } | undefined;
  #frame: PointingEvent[] = [];
  #source: number | undefined;
  /** For each axis, the turn of the wheel that its next distance goes with. */
  #value120: (number | undefined)[] = [];

  /** Takes `proxy`. */
  constructor(
    context: BackendContext,
    proxy: WlProxy<WlPointer>,
    globals: HostGlobals,
    windowOf: (surface: WlProxy<WlSurface> | null) => HostWindow | undefined,
  ) {
    super();
    this.#context = context;
    this.#cursor = new HostSurface(globals).destroyWith(this);
    this.#proxy = proxy.destroyWith(this);
    this.onDestroy(() => this.#leave());
    proxy.on("enter", (serial, surface, x, y) => this.#enter(windowOf(surface), serial, { x, y }));
    proxy.on("leave", () => this.#leave());
    proxy.on("motion", (_time, x, y) => this.#move({ x, y }));
    proxy.on("button", (_serial, _time, button, state) => this.#press(button, state === WlPointer.ButtonState.pressed));
    proxy.on("axisSource", (source) => (this.#source = source));
    proxy.on("axisDiscrete", (axis, clicks) => (this.#value120[axis] = clicks * VALUE120_PER_CLICK));
    proxy.on("axisValue120", (axis, value120) => (this.#value120[axis] = value120));
    proxy.on("axis", (_time, axis, distance) => this.#scroll(axis, distance));
    proxy.on("axisStop", (_time, axis) => this.#scroll(axis, 0));
    proxy.on("frame", () => this.#endFrame());
  }

  #enter(window: HostWindow | undefined, serial: number, point: Point): void {
    this.#focus?.end();
    this.#focus = window && { window, serial, end: window.on("cursor", () => this.#showCursor()) };
    this.#showCursor();
    this.#move(point);
  }

  /** The release of a button that is still down would go to another window. */
  #leave(): void {
    this.#focus?.end();
    this.#focus = undefined;
    for (const button of this.#held) this.#press(button, false);
    this.#endFrame();
  }

  #move(point: Point): void {
    if (this.#focus) this.#add({ type: "motion", position: this.#focus.window.locate(point) });
  }

  #press(button: number, pressed: boolean): void {
    this.#held[pressed ? "add" : "delete"](button);
    this.#add({ type: "button", button, pressed });
  }

  #scroll(axis: number, distance: number): void {
    this.#add({ type: "scroll", axis, distance, value120: this.#value120[axis] });
    this.#value120[axis] = undefined;
  }

  #add(event: PointingEvent): void {
    this.#frame.push(event);
    if (this.#proxy.version < FRAME_VERSION) this.#endFrame();
  }

  #endFrame(): void {
    const events = this.#frame.map((event) => (event.type === "scroll" ? { ...event, source: this.#source } : event));
    [this.#frame, this.#source] = [[], undefined];
    this.#context.input(...events);
  }

  #showCursor(): void {
    if (!this.#focus?.window.cursor) return;
    const { pixels, hotspot, size, scale } = this.#focus.window.cursor;
    this.#proxy.setCursor(this.#focus.serial, this.#cursor.proxy, hotspot.x, hotspot.y);
    this.#cursor.show(pixels, Region.of([rectAt(ORIGIN, pixels)]), size, scale);
  }
}
