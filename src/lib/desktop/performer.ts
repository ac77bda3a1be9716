import { WltkError } from "../base/errors";
import { contains, ORIGIN, type Point, subtractPoints } from "../base/geometry";
import { formatPoint, formatSize } from "../base/notation";
import type { Action, Place } from "./actions";
import { describeWindow } from "./describe";
import type { Devices } from "./devices";
import type { Desktop } from "./driver";
import { assertOnScreen } from "./input-device";
import type { WindowInfo } from "./parts";
import { typeText } from "./typing";
import { Windows } from "./windows";

/** Finds widgets by texts such as `button=Save`, within a window if one is given. */
export interface WidgetFinder {
  /** Resolves with a point of the desktop on it, once it is ready for input. */
  locate(widget: string, window: number | undefined): Promise<Point>;
  /** Replaces its text. */
  fill(widget: string, text: string, window: number | undefined): Promise<void>;
}

export interface PerformOptions {
  /** The id of the window that input is meant for, and that positions count from. */
  window?: number;
  /** Milliseconds between two typed characters. */
  delay?: number;
  /** For actions that name a widget. */
  widgets?: WidgetFinder;
}

type DeviceName = "keyboard" | "pointer" | "touch" | "clipboard";

const NEEDS: Readonly<Record<Action["verb"], readonly DeviceName[]>> = {
  type: ["keyboard"],
  fill: ["keyboard", "pointer"],
  key: ["keyboard"],
  keydown: ["keyboard"],
  keyup: ["keyboard"],
  paste: ["keyboard", "clipboard"],
  move: ["pointer"],
  moveby: ["pointer"],
  click: ["pointer"],
  doubleclick: ["pointer"],
  down: ["pointer"],
  up: ["pointer"],
  drag: ["pointer"],
  scroll: ["pointer"],
  tap: ["touch"],
  sleep: [],
};

/** Carries out actions, for commands and tests alike. It checks what each is about to hit. */
export class Performer {
  readonly #desktop: Desktop;
  readonly #devices: Devices;

  constructor(desktop: Desktop, devices: Devices) {
    this.#desktop = desktop;
    this.#devices = devices;
  }

  /**
   * Throws unless the desktop has what every action needs, and every position is on an output. It plugs in all their
   * devices at once, so that programs are waited for only once.
   */
  async prepare(actions: readonly Action[], { window }: PerformOptions = {}): Promise<void> {
    for (const point of actions.flatMap(placesOf)) if (!("widget" in point)) await this.#locate(point, { window });
    const text = actions.map((action) => (action.verb === "type" ? action.text : "")).join("");
    const needed = [...new Set(actions.flatMap(({ verb }) => NEEDS[verb]))];
    await Promise.all(
      needed.map((name) => (name === "keyboard" ? this.#devices.keyboard(text) : this.#devices[name]())),
    );
  }

  /** Throws if keys would not reach a window, as when a launcher keeps the keyboard to itself. */
  async assertGetsKeys(id: number): Promise<void> {
    const windows = await Windows.open(this.#desktop);
    const [focus, owner] = [await windows.keyboardFocus(), windows.ownerOf(id)];
    if (focus === undefined || (focus && windows.lineage(focus.id).some((window) => window.id === owner.id))) return;
    const reason = focus ? `${describeWindow(focus)} has the keyboard` : "no window has the keyboard";
    throw new WltkError("wrong-target", `keys would not reach ${describeWindow(owner)}: ${reason}`);
  }

  async run(action: Action, options: PerformOptions = {}): Promise<void> {
    const { window, delay } = options;
    const devices = this.#devices;
    switch (action.verb) {
      case "type":
        return typeText(devices, action.text, { delay, check: await this.#guardAgainstClosing(window) });
      case "fill":
        return finderOf(options).fill(action.widget, action.text, window);
      case "key":
        return (await devices.keyboard()).press(action.combo);
      case "keydown":
        return (await devices.keyboard()).down(action.combo);
      case "keyup":
        return (await devices.keyboard()).up(action.combo);
      case "paste":
        return (await devices.clipboard()).paste(action.text, await devices.keyboard());
      case "move":
        return (await devices.pointer()).move(await this.#locate(action.at, options));
      case "moveby":
        return (await devices.pointer()).moveBy(action.by);
      case "click":
      case "doubleclick": {
        const { button, at, count = action.verb === "click" ? 1 : 2 } = action;
        return (await devices.pointer()).click(
          button,
          count,
          await (at ? this.#aim(at, options) : this.#aimHere(window)),
        );
      }
      case "down":
        await this.#aimHere(window);
        return (await devices.pointer()).down(action.button);
      case "up":
        return (await devices.pointer()).up(action.button);
      case "drag": {
        const { at, to, button, onto } = action;
        const end = await (onto === undefined
          ? this.#locate(to, options)
          : this.#aim(to, { ...options, window: onto }));
        return (await devices.pointer()).drag(await this.#aim(at, options), end, button);
      }
      case "scroll":
        return (await devices.pointer()).scroll(
          action.by,
          await (action.at ? this.#aim(action.at, options) : this.#aimHere(window)),
        );
      case "tap":
        return (await devices.touch()).tap(await this.#aim(action.at, options));
      case "sleep":
        return this.#desktop.sleep(action.milliseconds);
    }
  }

  async #locate(point: Place, options: PerformOptions): Promise<Point> {
    const { window } = options;
    if ("widget" in point) return await finderOf(options).locate(point.widget, window);
    const position = window === undefined ? point : (await Windows.open(this.#desktop)).locate(window, point);
    await assertOnScreen(this.#desktop, position);
    return position;
  }

  /** Locates a point, and throws unless a press there reaches the window, or a popup or dialog of it. */
  async #aim(point: Place, options: PerformOptions): Promise<Point> {
    const [position, id] = [await this.#locate(point, options), options.window];
    if (id !== undefined && !("widget" in point)) await this.#assertReaches(id, position);
    return position;
  }

  /** The same check for a press where the pointer is, if the desktop tells that. */
  async #aimHere(id: number | undefined): Promise<undefined> {
    if (id === undefined) return;
    const asking = (await this.#desktop.part("input")).pointerPosition?.();
    if (asking) await this.#assertReaches(id, await this.#desktop.wait(asking, "the compositor to answer"));
  }

  async #assertReaches(id: number, position: Point): Promise<void> {
    const windows = await Windows.open(this.#desktop);
    const point = subtractPoints(position, windows.locate(id, ORIGIN));
    const window = windows.get(id) as WindowInfo;
    const hit = await windows.at(position);
    if (hit && belongsTo(windows, hit, id)) return;
    // A press on the bare desktop is the way to close a menu.
    if (!hit && (hit === undefined || windows.all.some(({ kind }) => kind === "popup"))) return;
    const [name, place] = [describeWindow(window), formatPoint(point)];
    const there = hit ? `${describeWindow(hit)} is there` : "no window takes input there";
    if (!window.geometry || contains(window.geometry, position))
      throw new WltkError("wrong-target", `a press at ${place} would not reach ${name}: ${there}`);
    throw new WltkError(
      "wrong-target",
      `${place} is outside ${name}, which is ${formatSize(window.geometry)}; ${there}`,
    );
  }

  /** The rest of a text must not go to whichever window comes next. */
  async #guardAgainstClosing(id: number | undefined): Promise<(() => void) | undefined> {
    const windows = id === undefined ? undefined : await Windows.open(this.#desktop);
    const window = id === undefined ? undefined : windows?.get(id);
    if (!window) return undefined;
    return () => {
      if (!windows?.get(window.id)) throw new WltkError("closed", `${describeWindow(window)} closed during the text`);
    };
  }
}

/** Whether an action presses keys. */
export function usesKeyboard({ verb }: Action): boolean {
  return verb !== "keyup" && verb !== "fill" && NEEDS[verb].includes("keyboard");
}

/** The widgets that an action names. */
export function widgetsOf(action: Action): string[] {
  if (action.verb === "fill") return [action.widget];
  return placesOf(action).flatMap((place) => ("widget" in place ? place.widget : []));
}

/** Whether something is a window, or a popup or dialog of it. An X11 menu may name no window as its own. */
function belongsTo(windows: Windows, { id }: WindowInfo, window: number): boolean {
  return windows.ownerOf(id).kind === "popup" || windows.lineage(id).some((other) => other.id === window);
}

function finderOf({ widgets }: PerformOptions): WidgetFinder {
  if (!widgets) throw new WltkError("unsupported", "cannot find a widget without the accessibility tree");
  return widgets;
}

function placesOf(action: Action): Place[] {
  if (action.verb === "drag") return [action.at, action.to];
  return "at" in action && action.at ? [action.at] : [];
}
