import { TimeoutError, WltkError } from "../base/errors";
import { addPoints, type Point } from "../base/geometry";
import { describeWindow } from "./describe";
import type { Desktop, Truthy } from "./driver";
import type { WindowActions, WindowInfo, WindowsPart } from "./parts";
import { compileSelector, describeSelector, select, type WindowSelector } from "./selector";

/** The most windows that an error lists. */
const MAX_LISTED = 20;

/** What follows the id in a request. */
type ValueOf<Verb extends keyof WindowActions> = WindowActions[Verb] extends (id: number, ...value: infer V) => unknown
  ? V
  : never;

/** Finds the desktop's windows, popups and layer surfaces, waits for them and acts on them. Each is known by its id. */
export class Windows {
  readonly #desktop: Desktop;
  readonly #part: WindowsPart;

  private constructor(desktop: Desktop, part: WindowsPart) {
    this.#desktop = desktop;
    this.#part = part;
  }

  /** Resolves once those that exist now are known. */
  static async open(desktop: Desktop): Promise<Windows> {
    return new Windows(desktop, await desktop.part("windows"));
  }

  /** Of every kind, oldest first. */
  get all(): readonly WindowInfo[] {
    return this.#part.list();
  }

  /** Undefined once it has closed. */
  get(id: number): WindowInfo | undefined {
    return this.all.find((window) => window.id === id);
  }

  /** Without a selector: the windows, or if there are none, the layer surfaces. */
  matching(selector: WindowSelector = ({ kind }) => kind !== "popup"): WindowInfo[] {
    return select(this.all, compileSelector(selector));
  }

  /** The one that matches now. */
  find(selector: WindowSelector): WindowInfo {
    const matches = this.matching(selector);
    const condition = describeSelector(selector);
    if (matches.length === 1) return matches[0] as WindowInfo;
    if (matches.length === 0) throw new WltkError("no-window", `no window ${condition}; ${this.#describeAll()}`);
    throw new WltkError("ambiguous-window", `more than one window ${condition}; pick one by id=N:${list(matches)}`);
  }

  /** Resolves with the first that matches, once one does. */
  waitFor(selector?: WindowSelector, timeout?: number): Promise<WindowInfo> {
    const awaited = selector === undefined ? "a window" : `a window that ${describeSelector(selector)}`;
    return this.#until(() => this.matching(selector)[0], awaited, timeout);
  }

  /** Resolves once none matches. */
  async waitUntilGone(selector: WindowSelector, timeout?: number): Promise<void> {
    const awaited = `each window that ${describeSelector(selector)} to go`;
    await this.#until(() => this.matching(selector).length === 0, awaited, timeout);
  }

  /** It, and then what it belongs to, and so on. X11 programs can make a ring of parents. */
  lineage(id: number): WindowInfo[] {
    const line = new Set<WindowInfo>();
    let next = this.get(id);
    for (; next && !line.has(next); next = next.parent === null ? undefined : this.get(next.parent)) line.add(next);
    return [...line];
  }

  /** For a popup, the window or layer surface that it hangs from. Anything else owns itself. */
  ownerOf(id: number): WindowInfo {
    const line = this.lineage(id);
    return line.find(({ kind }) => kind !== "popup") ?? line.at(-1) ?? this.#require(id);
  }

  /** Where a point that counts from its corner lies on the desktop. */
  locate(id: number, point: Point): Point {
    const { geometry } = this.#require(id);
    if (!geometry) throw this.#desktop.unsupported("geometry");
    return addPoints(geometry, point);
  }

  /** What would get a click at a point. Null if nothing would, and undefined if the desktop does not tell. */
  at(point: Point): Promise<WindowInfo | null | undefined> {
    return this.#lookUp(this.#part.at?.(point));
  }

  /** What would get a key. Null if nothing would, and undefined if the desktop does not tell. */
  keyboardFocus(): Promise<WindowInfo | null | undefined> {
    return this.#lookUp(this.#part.keyboardFocus?.());
  }

  /**
   * Makes a request. Where the desktop can tell, each but `close` resolves once the program has drawn its answer.
   * Elsewhere the compositor may ignore any of them, and only `focus` is awaited.
   */
  async request<Verb extends keyof WindowActions>(verb: Verb, id: number, ...value: ValueOf<Verb>): Promise<void> {
    const window = this.#require(id);
    const name = describeWindow(window);
    const send = this.#part[verb] as ((id: number, ...value: unknown[]) => Promise<void>) | undefined;
    if (!send) throw this.#desktop.unsupported(verb);
    if (window.kind !== "window" && verb !== "focus")
      throw new WltkError("unsupported", `cannot ${verb} ${name}: that is for windows alone`);
    await this.#desktop.wait(send.call(this.#part, id, ...value), "the compositor to answer");
    if (verb !== "close") await this.answered(id);
    if (verb === "focus" && !this.#part.answered)
      await this.#desktop.until(() => this.get(id)?.states?.includes("activated"), `${name} to get the focus`);
  }

  /** Resolves once its program has drawn in answer to every request, as far as the desktop can tell. */
  async answered(id: number): Promise<void> {
    const [window, answer] = [this.get(id), this.#part.answered?.(id)];
    if (window && answer) await this.#desktop.wait(answer, `${describeWindow(window)} to answer`);
  }

  /** Gives it, or what it is a popup of, the focus, unless that has it. Resolves once it is ready for input. */
  async raise(id: number): Promise<void> {
    const owner = this.ownerOf(id);
    const focus = await this.keyboardFocus();
    const isElsewhere = focus && this.ownerOf(focus.id).id !== owner.id;
    const hasFocus =
      owner.kind === "window" ? owner.states?.includes("activated") && !isElsewhere : !isElsewhere && focus;
    await (hasFocus ? this.answered(owner.id) : this.request("focus", owner.id));
  }

  #require(id: number): WindowInfo {
    const window = this.get(id);
    if (!window) throw new WltkError("closed", `window ${id} has closed`);
    return window;
  }

  async #lookUp(question: Promise<number | null> | undefined): Promise<WindowInfo | null | undefined> {
    const id = question && (await this.#desktop.wait(question, "the compositor to answer"));
    return typeof id === "number" ? (this.get(id) ?? null) : id;
  }

  async #until<T>(probe: () => T, awaited: string, timeout: number | undefined): Promise<Truthy<T>> {
    try {
      return await this.#desktop.until(probe, awaited, { timeout });
    } catch (error) {
      throw error instanceof TimeoutError ? new TimeoutError(`${error.message}; ${this.#describeAll()}`) : error;
    }
  }

  #describeAll(): string {
    const open = this.all.filter(({ kind }) => kind !== "popup");
    return open.length === 0 ? "there are no windows" : `these are open:${list(open)}`;
  }
}

function list(windows: readonly WindowInfo[]): string {
  const lines = windows.slice(0, MAX_LISTED).map(describeWindow);
  if (windows.length > MAX_LISTED) lines.push(`and ${windows.length - MAX_LISTED} more`);
  return lines.map((line) => `\n  ${line}`).join("");
}
