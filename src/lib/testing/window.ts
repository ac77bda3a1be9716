import { UsageError, WltkError } from "../base/errors";
import type { Point, Size } from "../base/geometry";
import { formatPoint, formatSize } from "../base/notation";
import type { WindowKind, WindowState } from "../desktop/parts";
import { parseWindowSize } from "../desktop/window-size";
import type { Windows } from "../desktop/windows";
import { checkCombo, checkOptions, checkPoint, checkString, wrongArgument } from "./arguments";
import { internals } from "./internals";
import { checkDuration, type IdleOptions, type WaitOptions } from "./options";
import { type Popup, popupsOf } from "./popup";
import type { Stage } from "./stage";
import { Target } from "./target";
import { TargetCore } from "./target-core";
import { bellsOf, type Icon, iconOf, moveToWorkspace, workspaceOf } from "./workspaces";

/**
 * A program's window, or a layer surface such as a bar or a launcher. Its properties are always up to date, and stay
 * as they were once it has closed.
 */
export class Window extends Target {
  /** Counts the session's windows, from 1. Layer surfaces count from 1,000,001. */
  get id(): number {
    return this[internals].id;
  }

  get kind(): WindowKind {
    return this[internals].live.info.kind;
  }

  get title(): string {
    return this[internals].live.info.title ?? "";
  }

  /** For an X11 window, its class. */
  get appId(): string {
    return this[internals].live.info.appId ?? "";
  }

  /** What a layer surface says that it is for; null for a window. */
  get namespace(): string | null {
    return this[internals].live.info.namespace;
  }

  /** The process that shows it, if that is known. */
  get pid(): number | null {
    return this[internals].live.info.pid;
  }

  /** The open window that it is a dialog of. */
  get parent(): Window | null {
    const { stage, live } = this[internals];
    const parent = live.info.parent && stage.windows.get(live.info.parent);
    return parent ? windowOf(stage, parent.id) : null;
  }

  get states(): WindowState[] {
    return [...(this[internals].live.info.states ?? [])];
  }

  /** The number of its workspace, from 1; null if it shows on all. */
  get workspace(): number | null {
    return workspaceOf(this[internals]);
  }

  /** The icon that its program has given it; null if there is none, and once it has closed. */
  get icon(): Icon | null {
    return iconOf(this[internals]);
  }

  /** How often its program has rung the bell for it. */
  get bells(): number {
    return bellsOf(this[internals]);
  }

  /** Its open menus, popovers and tooltips, from bottom to top. */
  get popups(): Popup[] {
    return popupsOf(this);
  }

  /** Resolves with its topmost popup, once it has one. For a submenu, ask the menu. */
  async popup(options: WaitOptions = {}): Promise<Popup> {
    checkOptions("popup", options, ["timeout"]);
    return await this[internals].waitFor(() => this.popups.at(-1), `a popup of ${this}`, options);
  }

  /** Resolves once it has drawn since the last action on it, or since the last such wait. */
  async nextFrame(options: WaitOptions = {}): Promise<void> {
    checkOptions("nextFrame", options, ["timeout"]);
    const { live } = this[internals];
    await this[internals].waitFor(() => live.hasDrawn, `${this} to draw`, options);
    live.hasDrawn = false;
  }

  /** Resolves once its picture has stopped changing. Drawing the same pixels again is no change. */
  idle(options?: IdleOptions): Promise<void> {
    const [core, awaited] = [this[internals], `${this} to stop drawing`];
    return core.stage.act(`wait for ${awaited}`, () =>
      core.whileOpen(awaited, () => core.stage.idle(awaited, options, core.live)),
    );
  }

  /** Types any text, whatever the layout. `\n` is Enter. `delay` is the milliseconds between two characters. */
  async type(text: string, options: { delay?: number } = {}): Promise<void> {
    checkOptions("type", options, ["delay"]);
    const action = { verb: "type", text: checkString(text, "what to type") } as const;
    const delay = checkDuration(options.delay ?? 0, "delay");
    await this[internals].perform(`type ${JSON.stringify(text)}`, () => action, { delay });
  }

  /** Presses keys together, such as `ctrl+shift+t`, and releases them. */
  press(combo: string): Promise<void> {
    return this[internals].perform(`press ${combo}`, () => ({ verb: "key", combo: checkCombo(combo) }));
  }

  /** Holds keys down until `keyUp`, as for a click with `shift`. */
  keyDown(combo: string): Promise<void> {
    return this[internals].perform(`hold ${combo}`, () => ({ verb: "keydown", combo: checkCombo(combo) }));
  }

  /** Releases keys that `keyDown` holds. */
  keyUp(combo: string): Promise<void> {
    return this[internals].perform(`release ${combo}`, () => ({ verb: "keyup", combo: checkCombo(combo) }));
  }

  /** Presses keys together by their evdev codes, and releases them. The session's layout decides what they mean. */
  pressCodes(...codes: number[]): Promise<void> {
    const { performer, desktop, embedded } = this[internals].stage;
    return this[internals].input(`press the codes ${codes.join("+")}`, async () => {
      if (!codes.every((code) => Number.isInteger(code) && code > 0)) throw new UsageError(`${codes} are no key codes`);
      await performer.assertGetsKeys(this.id);
      await desktop.wait(embedded.pressCodes(codes), "the program to read its input");
    });
  }

  /** Shows and raises it, and gives it the keyboard. */
  focus(): Promise<void> {
    return this.#request("focus", (windows) => windows.request("focus", this.id));
  }

  /** Asks for a size, such as `"640x480"`, which the program may round or limit. Resolves once it has drawn. */
  async resize(size: string | Size): Promise<void> {
    if (typeof size !== "string" && size?.width === undefined)
      throw wrongArgument('a size is "WxH" or { width, height }', size);
    const wanted = parseWindowSize(typeof size === "string" ? size : formatSize(size));
    await this.#request(`resize to ${formatSize(wanted)}`, (windows) => windows.request("resize", this.id, wanted));
  }

  /** Puts its top left corner at a point of the desktop. */
  async move(position: Point): Promise<void> {
    const title = `move to ${formatPoint(checkPoint(position))}`;
    await this.#request(title, (windows) => windows.request("move", this.id, position));
  }

  /** Sends it, with its dialogs, to another workspace, which is made if need be. */
  moveToWorkspace(number: number): Promise<void> {
    return moveToWorkspace(this[internals], number);
  }

  /** Resolves once it has drawn at its new size. */
  maximize(): Promise<void> {
    return this.#request("maximize", (windows) => windows.request("maximize", this.id));
  }

  /** Resolves once it has drawn at its new size. */
  fullscreen(): Promise<void> {
    return this.#request("fullscreen", (windows) => windows.request("fullscreen", this.id));
  }

  /** Hides it, until `restore`, `focus` or any input. */
  minimize(): Promise<void> {
    return this.#request("minimize", (windows) => windows.request("minimize", this.id));
  }

  /** Leaves the maximized, fullscreen and minimized states. */
  restore(): Promise<void> {
    return this.#request("restore", (windows) => windows.request("restore", this.id));
  }

  /** Asks the program to close it, and resolves once that has heard. It may refuse: `gone` waits for the deed. */
  close(): Promise<void> {
    const { stage, live } = this[internals];
    return stage.act(`close ${this}`, async () => {
      if (this.closed) return;
      await stage.windows.request("close", this.id);
      await stage.delivered(live);
    });
  }

  #request(title: string, send: (windows: Windows) => Promise<void>): Promise<void> {
    const [core, awaited] = [this[internals], `${this} to answer`];
    const { stage, live } = core;
    return stage.act(`${title}: ${this}`, () =>
      core.whileOpen(awaited, async () => {
        core.forgetFrames();
        await stage.during(send(stage.windows), awaited);
        await stage.delivered(live);
        if (live.closed) throw new WltkError("closed", `${this} has closed`);
      }),
    );
  }
}

/** The one object for an open window or layer surface. */
export function windowOf(stage: Stage, id: number): Window {
  return stage.targetOf(id, (live) => new Window(new TargetCore(stage, live)));
}
