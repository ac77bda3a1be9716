import { UsageError } from "../base/errors";
import type { Point, Size } from "../base/geometry";
import { formatPoint, formatSize } from "../base/notation";
import { escapeControls } from "../base/text";
import { ManualClock } from "../compositor/clock";
import type { View } from "../compositor/scene/view";
import type { Window as ManagedWindow } from "../compositor/windows/window";
import type { Keyboard } from "../desktop/keyboard";
import { WINDOW_STATES, type WindowInfo, type WindowState } from "../desktop/window";
import { parseWindowSize } from "../desktop/window-size";
import { Image } from "../image/image";
import { keysymsOfText } from "../keymap/keysyms";
import type { Feed, WindowHandle, WindowRequest } from "../server/index";
import { checkCombo, checkPoint, checkString, wrongArgument } from "./arguments";
import { untilIdle } from "./idle";
import type { IdleOptions, WaitOptions } from "./options";
import { Popup } from "./popup";
import type { Stage } from "./stage";
import { Target } from "./target";
import type { Truthy } from "./waiter";

/** Text is typed in pieces, so that little of it can go astray if the window closes half way. */
const PIECE = /(?:\r\n|.){1,64}/gsu;

/** A program's window. Its properties are always up to date, and stay as they were once it has closed. */
export class Window extends Target {
  readonly #managed: ManagedWindow;
  readonly #handle: WindowHandle;
  readonly #popups = new WeakMap<View, Popup>();
  #feed: Feed | undefined;
  #hasDrawn = false;

  /** @internal */
  constructor(stage: Stage, managed: ManagedWindow) {
    super(stage, managed.view);
    this.#managed = managed;
    this.#handle = stage.compositor.windows.handleOf(managed) as WindowHandle;
  }

  /** Counts the session's windows, from 1. */
  get id(): number {
    return this.#handle.id;
  }

  get title(): string {
    return this.#handle.info.title;
  }

  /** For an X11 window, its class. */
  get appId(): string {
    return this.#handle.info.appId;
  }

  get states(): WindowState[] {
    return WINDOW_STATES.filter((state) => this.#handle.info[state]);
  }

  /** Its open menus, popovers and tooltips, from bottom to top. */
  get popups(): Popup[] {
    return this.#managed.view.descendants().map((view) => {
      const popup = this.#popups.get(view) ?? new Popup(this, view);
      this.#popups.set(view, popup);
      return popup;
    });
  }

  /** Resolves with its topmost popup, once it has one. */
  popup(options?: WaitOptions): Promise<Popup> {
    return this.#waitFor(() => this.popups.at(-1), `a popup of ${this}`, options);
  }

  /** Resolves once it has drawn since the last action on it, or since the last such wait. */
  async nextFrame(options?: WaitOptions): Promise<void> {
    await this.#waitFor(() => this.#hasDrawn, `${this} to draw`, options);
    this.forgetFrames();
  }

  /** Resolves once its picture has stopped changing. Drawing the same pixels again is no change. */
  idle(options: IdleOptions = {}): Promise<void> {
    const awaited = `${this} to stop drawing`;
    const only = { id: this.id, client: this.#managed.shell.surface.client };
    return this.stage.act(`wait for ${awaited}`, () =>
      this.whileOpen(awaited, () => untilIdle(this.stage, awaited, options, only)),
    );
  }

  /** Types any text, whatever the layout. `\n` is Enter. `delay` is the milliseconds between two characters. */
  type(text: string, { delay = 0 }: { delay?: number } = {}): Promise<void> {
    return this.#keys(`type ${JSON.stringify(text)}`, async (keyboard) => {
      keysymsOfText(checkString(text, "what to type"));
      for (const [index, piece] of (text.match(PIECE) ?? []).entries()) {
        if (index > 0 && delay > 0) await this.stage.desktop.sleep(delay);
        this.assertOpen();
        await keyboard.type(piece, { delay });
      }
    });
  }

  /** Presses keys together, such as `ctrl+shift+t`, and releases them. */
  press(combo: string): Promise<void> {
    return this.#keys(`press ${combo}`, (keyboard) => keyboard.press(checkCombo(combo)));
  }

  /** Holds keys down until `keyUp`, as for a click with `shift`. */
  keyDown(combo: string): Promise<void> {
    return this.#keys(`hold ${combo}`, (keyboard) => keyboard.down(checkCombo(combo)));
  }

  /** Releases keys that `keyDown` holds. */
  keyUp(combo: string): Promise<void> {
    return this.#keys(`release ${combo}`, (keyboard) => keyboard.up(checkCombo(combo)));
  }

  /** Presses keys together by their evdev codes, and releases them. The session's layout decides what they mean. */
  pressCodes(...codes: number[]): Promise<void> {
    return this.input(`press the codes ${codes.join("+")}`, async () => {
      const { device } = this.stage.compositor.seat.keyboard;
      if (!codes.every((code) => Number.isInteger(code) && code > 0)) throw new UsageError(`${codes} are no key codes`);
      for (const code of codes) device.key(code, true);
      for (const code of codes.toReversed()) device.key(code, false);
      await this.#delivered();
    });
  }

  /** Shows and raises it, and gives it the keyboard. */
  focus(): Promise<void> {
    return this.#request("focus", { type: "activate" });
  }

  /** Asks for a size, such as `"640x480"`, which the program may round or limit. Resolves once it has drawn. */
  async resize(size: string | Size): Promise<void> {
    if (typeof size !== "string" && size?.width === undefined)
      throw wrongArgument('a size is "WxH" or { width, height }', size);
    const wanted = parseWindowSize(typeof size === "string" ? size : formatSize(size));
    await this.#request(`resize to ${formatSize(wanted)}`, { type: "resizeTo", size: wanted });
  }

  /** Puts its top left corner at a point of the desktop. */
  async move(position: Point): Promise<void> {
    checkPoint(position);
    await this.#request(`move to ${formatPoint(position)}`, { type: "moveTo", position });
  }

  /** Resolves once it has drawn at its new size. */
  maximize(): Promise<void> {
    return this.#request("maximize", { type: "maximize", on: true });
  }

  /** Resolves once it has drawn at its new size. */
  fullscreen(): Promise<void> {
    return this.#request("fullscreen", { type: "fullscreen", on: true });
  }

  /** Leaves the maximized, fullscreen and minimized states. */
  restore(): Promise<void> {
    return this.#request("restore", { type: "restore" });
  }

  /** Asks the program to close it, and resolves once that has heard. It may refuse: `gone` waits for the deed. */
  close(): Promise<void> {
    return this.stage.act(`close ${this}`, async () => {
      if (this.closed) return;
      this.#managed.close();
      await this.#delivered();
    });
  }

  override toString(): string {
    return escapeControls(`window ${this.id} "${this.title}"${this.appId && ` (${this.appId})`}`);
  }

  /** @internal What selectors go by. */
  get info(): WindowInfo {
    const { id, title, appId, geometry, states } = this;
    return { id, title, appId, geometry, states, identifier: this.#handle.identifier };
  }

  /** @internal The feed stays open, so that each picture redraws only what has changed. */
  picture(): Image {
    this.assertOpen();
    this.#feed ??= this.stage.compositor.renderer.open(this.#handle, { cursor: false });
    return Image.from(this.#feed.read().pixels);
  }

  /** @internal */
  async raise(): Promise<void> {
    const { windows } = this.stage.compositor;
    if (windows.active !== this.#managed) windows.activate(this.#managed);
    await this.#answered();
  }

  /** @internal */
  noteFrame(): void {
    this.#hasDrawn = true;
  }

  /** @internal */
  forgetFrames(): void {
    this.#hasDrawn = false;
  }

  #keys(title: string, use: (keyboard: Keyboard) => Promise<void>): Promise<void> {
    return this.input(title, async () => use(await this.stage.devices.get("keyboard")));
  }

  #request(title: string, request: WindowRequest): Promise<void> {
    return this.stage.act(`${title}: ${this}`, () =>
      this.whileOpen(`${this} to answer`, async () => {
        this.forgetFrames();
        this.stage.compositor.windows.request(this.#managed, request);
        await this.#delivered();
        await this.#answered();
      }),
    );
  }

  /** Resolves once the program has followed every change that was asked of it, as far as it can. */
  async #answered(): Promise<void> {
    const { shell } = this.#managed;
    // A program that waits for a manual clock draws its answer only at the next step.
    const isHeld = (): boolean => this.stage.compositor.clock instanceof ManualClock && shell.surface.wantsFrame;
    const hasAnswered = this.#needingIt(() => shell.settled || isHeld());
    if (!hasAnswered()) await this.stage.waiter.until(hasAnswered, `${this} to answer`);
  }

  #waitFor<T>(probe: () => T, awaited: string, options: WaitOptions | undefined): Promise<Truthy<T>> {
    const wait = (): Promise<Truthy<T>> => this.stage.waiter.until(this.#needingIt(probe), awaited, options);
    return this.stage.act(`wait for ${awaited}`, () => this.whileOpen(awaited, wait));
  }

  #needingIt<T>(probe: () => T): () => T {
    return () => {
      this.assertOpen();
      return probe();
    };
  }

  #delivered(): Promise<void> {
    return this.stage.waiter.delivered([this.#managed.shell.surface.client]);
  }
}

/** A session's open windows, oldest first, kept up to date. */
export function followWindows(stage: Stage): ReadonlyMap<ManagedWindow, Window> {
  const { windows, surfaces } = stage.compositor;
  const open = new Map<ManagedWindow, Window>();
  windows.on("add", (managed) => {
    open.set(managed, new Window(stage, managed));
    managed.onDestroy(() => open.delete(managed));
  });
  // This listener comes before the one that maps a window, so its first picture is not its next frame.
  surfaces.on("surface", (surface) =>
    surface.on("commit", ({ damage }) => {
      const owner = damage.isEmpty ? null : windows.owning(surface);
      if (owner) open.get(owner)?.noteFrame();
    }),
  );
  return open;
}
