import type { Point } from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import type { Action } from "./actions";
import { Clipboard } from "./clipboard";
import type { Desktop } from "./desktop";
import { Keyboard } from "./keyboard";
import { assertOnScreen } from "./places";
import { Pointer } from "./pointer";
import { Touch } from "./touch";
import type { Window } from "./window";

export interface PerformOptions {
  /** Is focused first, and is what positions count from. */
  window?: Window;
  /** Milliseconds between two actions, and between two typed characters. */
  delay?: number;
}

interface Devices {
  keyboard: Keyboard;
  pointer: Pointer;
  touch: Touch;
  clipboard: Clipboard;
}

const NEEDS: Readonly<Record<Action["verb"], readonly (keyof Devices)[]>> = {
  type: ["keyboard"],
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

/** Carries out a list of actions. Destroying it, even half way, releases whatever they hold. */
export class Performer extends Destroyable {
  readonly #desktop: Desktop;
  readonly #options: PerformOptions;

  constructor(desktop: Desktop, options: PerformOptions = {}) {
    super();
    this.#desktop = desktop;
    this.#options = options;
  }

  /** Sends nothing unless the compositor has what every action needs, and every position is on an output. */
  async perform(actions: readonly Action[]): Promise<void> {
    const { window, delay = 0 } = this.#options;
    const outputs = (await this.#desktop.outputs()).all;
    for (const point of actions.flatMap(positionsOf)) assertOnScreen(this.#locate(point), outputs);
    const devices = await this.#plugIn(actions);
    await window?.focus();
    for (const [index, action] of actions.entries()) {
      if (index > 0 && delay > 0) await this.#desktop.sleep(delay);
      await this.#run(action, devices);
    }
  }

  /** All at once, so that programs are waited for only once. The result has just the devices that are needed. */
  async #plugIn(actions: readonly Action[]): Promise<Devices> {
    const desktop = this.#desktop;
    const text = actions.map((action) => (action.verb === "type" ? action.text : "")).join("");
    const makers = {
      keyboard: () => Keyboard.create(desktop, text),
      pointer: () => Pointer.create(desktop),
      touch: () => Touch.create(desktop),
      clipboard: () => Clipboard.create(desktop),
    };
    const needed = [...new Set(actions.flatMap(({ verb }) => NEEDS[verb]))];
    const made = needed.map(async (name) => [name, (await makers[name]()).destroyWith(this)]);
    return Object.fromEntries(await Promise.all(made));
  }

  async #run(action: Action, { keyboard, pointer, touch, clipboard }: Devices): Promise<void> {
    switch (action.verb) {
      case "type":
        return keyboard.type(action.text, this.#options);
      case "key":
        return keyboard.press(action.combo);
      case "keydown":
        return keyboard.down(action.combo);
      case "keyup":
        return keyboard.up(action.combo);
      case "paste":
        return clipboard.paste(action.text, keyboard);
      case "move":
        return pointer.move(this.#locate(action.at));
      case "moveby":
        return pointer.moveBy(action.by);
      case "click":
      case "doubleclick":
        if (action.at) await pointer.move(this.#locate(action.at));
        return pointer.click(action.button, action.verb === "click" ? 1 : 2);
      case "down":
        return pointer.down(action.button);
      case "up":
        return pointer.up(action.button);
      case "drag":
        return pointer.drag(this.#locate(action.at), this.#locate(action.to));
      case "scroll":
        return pointer.scroll(action.by);
      case "tap":
        return touch.tap(this.#locate(action.at));
      case "sleep":
        return this.#desktop.sleep(action.milliseconds);
    }
  }

  #locate(point: Point): Point {
    return this.#options.window?.locate(point) ?? point;
  }
}

function positionsOf(action: Action): Point[] {
  if (action.verb === "drag") return [action.at, action.to];
  return "at" in action && action.at ? [action.at] : [];
}
