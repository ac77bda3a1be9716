import { TimeoutError, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Desktop } from "./desktop";
import { compileSelector, describeSelector, type WindowSelector } from "./selector";
import type { Window } from "./window";
import { bestWindowSource, type WindowSource } from "./window-protocols";

/** The most windows that an error lists. */
const MAX_LISTED = 20;

/** The desktop's windows, as they open, change and close. Destroying it destroys its Window objects too. */
export class Windows extends Destroyable<{ change: [] }> {
  readonly #desktop: Desktop;
  readonly #windows = new Set<Window>();

  private constructor(desktop: Desktop, source: WindowSource) {
    super();
    this.#desktop = desktop;
    const subscription = source(desktop, (window) => this.#track(window));
    this.onDestroy(() => subscription.destroy());
  }

  /** Resolves once the windows that exist now are known. */
  static async watch(desktop: Desktop, source: WindowSource = bestWindowSource): Promise<Windows> {
    const windows = new Windows(desktop, source);
    await desktop.sync();
    return windows;
  }

  get all(): Window[] {
    return [...this.#windows];
  }

  /** Without a selector, all of them. */
  matching(selector?: WindowSelector): Window[] {
    if (selector === undefined) return this.all;
    const test = compileSelector(selector);
    return this.all.filter(({ info }) => test(info));
  }

  /** The one window that matches now. */
  find(selector: WindowSelector): Window {
    const matches = this.matching(selector);
    const condition = describeSelector(selector);
    if (matches.length === 1) return matches[0] as Window;
    if (matches.length === 0) throw new WltkError("no-window", `no window ${condition}; ${describe(this.all)}`);
    throw new WltkError("ambiguous-window", `more than one window ${condition}; pick one by id=N:${list(matches)}`);
  }

  /** Resolves with the first window that matches, once one does. */
  waitFor(selector?: WindowSelector, timeout?: number): Promise<Window> {
    const awaited = selector === undefined ? "a window" : `a window that ${describeSelector(selector)}`;
    return this.#until(() => this.matching(selector)[0], awaited, timeout);
  }

  /** Resolves once no window matches. */
  async waitUntilGone(selector: WindowSelector, timeout?: number): Promise<void> {
    const awaited = `each window that ${describeSelector(selector)} to go`;
    await this.#until(() => this.matching(selector).length === 0, awaited, timeout);
  }

  async #until<T>(probe: () => T, awaited: string, timeout: number | undefined): Promise<NonNullable<T>> {
    try {
      return await this.#desktop.until(probe, (listener) => this.on("change", listener), awaited, timeout);
    } catch (error) {
      throw error instanceof TimeoutError ? new TimeoutError(`${error.message}; ${describe(this.all)}`) : error;
    }
  }

  #track(window: Window): void {
    window.destroyWith(this).on("change", () => {
      this.#windows.add(window);
      this.emit("change");
    });
    window.onDestroy(() => {
      // A lost connection takes the objects with it, which says nothing about the windows.
      const closed = !this.destroyed && !this.#desktop.connection.destroyed;
      if (this.#windows.delete(window) && closed) this.emit("change");
    });
  }
}

function describe(windows: readonly Window[]): string {
  return windows.length === 0 ? "there are no windows" : `these are open:${list(windows)}`;
}

function list(windows: readonly Window[]): string {
  const lines = windows.slice(0, MAX_LISTED).map(String);
  if (windows.length > MAX_LISTED) lines.push(`and ${windows.length - MAX_LISTED} more`);
  return lines.map((line) => `\n  ${line}`).join("");
}
