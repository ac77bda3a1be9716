import type { Surface } from "../../server/index";
import type { Scene } from "../scene/scene";
import { LEVELS, type WindowRules } from "./rules";
import type { Window } from "./window";

type Level = WindowRules["level"];

const ORDER = Object.keys(LEVELS) as Level[];

/** The order of the windows: by level, and within one by when each was last raised. Dialogs stay over their parents. */
export class Stack {
  readonly #scene: Scene;
  /** By when each was last raised. */
  readonly #windows = new Set<Window>();
  readonly #bySurface = new Map<Surface, Window>();

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  /** From bottom to top. */
  get all(): Window[] {
    const windows = this.byAge;
    if (this.#isFlat) return windows;
    const byLevel = Map.groupBy(windows, (window) => this.#levelOf(window));
    return ORDER.flatMap((level) => byLevel.get(level) ?? []);
  }

  /** Whatever their levels, with the one that was raised last at the end. */
  get byAge(): Window[] {
    return [...this.#windows];
  }

  /** It has no place in the order until it is raised. */
  add(window: Window): void {
    this.#bySurface.set(window.shell.surface, window);
    window.onDestroy(() => {
      this.#windows.delete(window);
      this.#bySurface.delete(window.view.surface);
    });
  }

  /** Knows a window by its shell's new surface, before its view shows that. */
  followSurface(window: Window): void {
    this.#bySurface.delete(window.view.surface);
    this.#bySurface.set(window.shell.surface, window);
  }

  /** The window that has this main surface. */
  withSurface(surface: Surface | null | undefined): Window | null {
    return (surface && this.#bySurface.get(surface)) ?? null;
  }

  /** A window and its ancestors. X11 programs can make a ring of them. */
  lineageOf(window: Window | null): Window[] {
    const lineage = new Set<Window>();
    for (let next = window; next && !lineage.has(next); next = this.withSurface(next.shell.parent)) lineage.add(next);
    return [...lineage];
  }

  /** Raises a line of windows, each a dialog of the one before, and above each its other descendants. */
  raise(line: readonly Window[]): void {
    const dialogs = Map.groupBy(
      this.byAge.map((window, height) => ({ window, height })).filter(({ window }) => window.shell.parent),
      ({ window }) => this.withSurface(window.shell.parent),
    );
    const seen = new Set(line);
    const raised: Window[] = [];
    for (const head of line) {
      const branch = [{ window: head, height: -1 }];
      for (const { window } of branch) {
        seen.add(window);
        branch.push(...(dialogs.get(window) ?? []).filter((dialog) => !seen.has(dialog.window)));
      }
      raised.push(...branch.sort((a, b) => a.height - b.height).map(({ window }) => window));
    }
    for (const window of raised) {
      this.#windows.delete(window);
      this.#windows.add(window);
    }
    if (this.#isFlat) for (const { view } of raised) this.#scene.raise(view, "window");
    else this.applyLevels();
  }

  /** Puts every window where its level says. */
  applyLevels(): void {
    for (const window of this.all) this.#scene.raise(window.view, LEVELS[this.#levelOf(window)]);
  }

  /** Whether no window has a level of its own, which is the usual case and the cheap one. */
  get #isFlat(): boolean {
    return this.#windows.values().every(({ rules }) => rules.level === "normal");
  }

  #levelOf(window: Window): Level {
    const heights = this.lineageOf(window).map(({ rules }) => ORDER.indexOf(rules.level));
    return ORDER[Math.max(...heights)] as Level;
  }
}
