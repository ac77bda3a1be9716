import { type Point, type Rect, type Size, sameSize, scaleRect } from "../base/geometry";
import type { WindowActions, WindowInfo, WindowKind, WindowState, WindowsPart } from "../desktop/index";

/** A program that will not take a size may not answer at all. */
const ANSWER_MILLISECONDS = 2000;

/** A window as the GNOME extension and the KWin script report it, in JSON. */
export interface Report {
  /** The compositor's name for it. A number serves as its id too. */
  readonly key: string | number;
  readonly kind: WindowKind;
  readonly title: string;
  readonly appId: string;
  /** Not above 0 if unknown. */
  readonly pid: number;
  readonly parent: string | number | null;
  readonly geometry: Rect;
  readonly bufferGeometry: Rect;
  readonly states: WindowState[];
}

/** Has the compositor act on a window. `move` and `resize` take two numbers, and the others zeros. */
export type Act = (key: Report["key"], action: keyof WindowActions, first: number, second: number) => Promise<void>;

/** The windows of a compositor that runs a piece of our code. */
export class ReportedWindows implements WindowsPart {
  readonly #act: Act;
  readonly #unit: () => number;
  readonly #ids = new Map<Report["key"], number>();
  readonly #watchers = new Set<() => void>();
  #json = "";
  #reports: readonly Report[] = [];

  /** `unit` is how many of the compositor's units make a logical one. */
  constructor(act: Act, unit: () => number = () => 1) {
    this.#act = act;
    this.#unit = unit;
  }

  /** Takes a list of `Report`, oldest first. Returns whether it is news. */
  update(json: string): boolean {
    if (json === this.#json) return false;
    this.#json = json;
    this.#reports = JSON.parse(json);
    // Windows are numbered first, so that a passing tooltip or a panel does not shift them.
    const byKind = this.#reports.toSorted((a, b) => Number(a.kind !== "window") - Number(b.kind !== "window"));
    for (const { key } of byKind) this.#ids.getOrInsert(key, typeof key === "number" ? key : this.#ids.size + 1);
    for (const watcher of this.#watchers) watcher();
    return true;
  }

  list(): WindowInfo[] {
    const scale = 1 / this.#unit();
    return this.#reports.map(({ key, kind, title, appId, pid, parent, geometry, bufferGeometry, states }) => ({
      id: this.#ids.get(key) as number,
      kind,
      title,
      appId,
      namespace: null,
      pid: pid > 0 ? pid : null,
      parent: parent === null ? null : (this.#ids.get(parent) ?? null),
      geometry: scaleRect(geometry, scale),
      bufferGeometry: scaleRect(bufferGeometry, scale),
      states,
      identifier: typeof key === "string" ? key : null,
    }));
  }

  focus = (id: number): Promise<void> => this.#send(id, "focus");
  close = (id: number): Promise<void> => this.#send(id, "close");
  maximize = (id: number): Promise<void> => this.#send(id, "maximize");
  fullscreen = (id: number): Promise<void> => this.#send(id, "fullscreen");
  minimize = (id: number): Promise<void> => this.#send(id, "minimize");
  restore = (id: number): Promise<void> => this.#send(id, "restore");
  move = (id: number, { x, y }: Point): Promise<void> => this.#send(id, "move", x, y);
  resize = (id: number, { width, height }: Size): Promise<void> => this.#send(id, "resize", width, height);

  async #send(id: number, action: keyof WindowActions, first = 0, second = 0): Promise<void> {
    const report = this.#reports.find(({ key }) => this.#ids.get(key) === id);
    if (!report) return;
    const values = [Math.round(first * this.#unit()), Math.round(second * this.#unit())] as const;
    await this.#act(report.key, action, ...values);
    if (changesSize(report, action, { width: values[0], height: values[1] })) await this.#resized(report);
  }

  /** A script's next step counts on the new size, which comes only once the program has drawn at it. */
  async #resized(before: Report): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const watcher = (): void => {
      const now = this.#reports.find(({ key }) => key === before.key);
      if (!now || !sameSize(now.geometry, before.geometry)) resolve();
    };
    const timer = setTimeout(resolve, ANSWER_MILLISECONDS);
    this.#watchers.add(watcher);
    watcher();
    await promise;
    this.#watchers.delete(watcher);
    clearTimeout(timer);
  }
}

function changesSize({ geometry, states }: Report, action: keyof WindowActions, size: Size): boolean {
  const [isMaximized, isFullscreen] = [states.includes("maximized"), states.includes("fullscreen")];
  if (action === "resize") return !sameSize(geometry, size);
  if (action === "maximize") return !isMaximized || isFullscreen;
  if (action === "fullscreen") return !isFullscreen;
  return action === "restore" && (isMaximized || isFullscreen);
}
