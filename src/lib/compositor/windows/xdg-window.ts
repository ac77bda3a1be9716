import { type Point, type Rect, type Size, sameSize } from "../../base/geometry";
import type { Surface, Toplevel, ToplevelConfig, ToplevelState } from "../../server/index";
import type { Popups } from "./popups";
import type { Window } from "./window";
import type { WindowManager } from "./window-manager";
import type { WindowConfig, WindowShell } from "./window-shell";
import type { WorkArea } from "./work-area";

const ANY_SIZE: Size = { width: 0, height: 0 };
const CAPABILITIES = ["maximize", "fullscreen", "minimize"] as const;

interface NumberedConfig extends ToplevelConfig {
  /** Counts the configurations that the program has to draw anew for. */
  readonly change: number;
}

/** An xdg toplevel through its whole life, which is a window whenever it is mapped. */
export class XdgWindow implements WindowShell {
  readonly #toplevel: Toplevel;
  #window: Window | null = null;
  #changes = 0;

  constructor(toplevel: Toplevel, windows: WindowManager, workArea: WorkArea, popups: Popups) {
    this.#toplevel = toplevel;
    const offer = (): void => this.configure(firstConfig(this, toplevel, windows, workArea));
    let lastPosition: Point | undefined;
    toplevel.on("initialCommit", offer);
    toplevel.on("map", () => {
      const before = toplevel.sent;
      this.#window = windows.add(this, { ...toplevel.wanted, position: lastPosition });
      // Programs are used to a configure as their window gets focus, and some wait for it.
      if (toplevel.sent === before) toplevel.configure();
    });
    toplevel.on("unmap", () => {
      lastPosition = this.#window?.geometry;
      this.#window?.destroy();
      this.#window = null;
    });
    toplevel.onDestroy(toplevel.surface.on("treeChange", (onlyPixels) => onlyPixels || this.#window?.refresh()));
    toplevel.on("change", () => this.#window?.refresh());
    toplevel.on("popup", (popup) => popups.manage(popup, toplevel.surface));
    toplevel.on("request", (request) => {
      const before = toplevel.sent;
      if (this.#window) windows.request(this.#window, request);
      else offer();
      // These are answered even when nothing changes.
      if (toplevel.sent === before && (request.type === "maximize" || request.type === "fullscreen"))
        toplevel.configure();
    });
  }

  get surface(): Surface {
    return this.#toplevel.surface;
  }

  get title(): string {
    return this.#toplevel.title;
  }

  get appId(): string {
    return this.#toplevel.appId;
  }

  get geometry(): Rect {
    return this.#toplevel.geometry;
  }

  get pinsGeometry(): boolean {
    return this.#toplevel.statesGeometry;
  }

  get parent(): Surface | null {
    return this.#toplevel.parent?.surface ?? null;
  }

  get minSize(): Size {
    return this.#toplevel.minSize;
  }

  get maxSize(): Size {
    return this.#toplevel.maxSize;
  }

  get settled(): boolean {
    return ((this.#toplevel.current as NumberedConfig | null)?.change ?? 0) === this.#changes;
  }

  configure(wanted: WindowConfig): void {
    const toplevel = this.#toplevel;
    const { width, height } = wanted.size ?? ANY_SIZE;
    const states: ToplevelState[] = (["maximized", "fullscreen", "resizing", "activated"] as const).filter(
      (state) => wanted[state],
    );
    if (wanted.hidden) states.push("suspended");
    const bounds = { width: wanted.bounds.width, height: wanted.bounds.height };
    const config = { size: { width: width | 0, height: height | 0 }, states, bounds, capabilities: CAPABILITIES };
    if (!toplevel.sent) this.#changes = 0;
    else if (this.#needsRedraw(config, toplevel.sent)) this.#changes++;
    const numbered: NumberedConfig = { ...config, change: this.#changes };
    if (!Bun.deepEquals(numbered, toplevel.sent)) toplevel.configure(numbered);
  }

  close(): void {
    this.#toplevel.close();
  }

  /** A program need not commit for a change of focus, or for the size that it has, so those are never waited for. */
  #needsRedraw(config: ToplevelConfig, sent: ToplevelConfig): boolean {
    const differs = (state: ToplevelState): boolean => config.states.includes(state) !== sent.states.includes(state);
    const resized = !sameSize(config.size, sent.size) && !(this.settled && sameSize(config.size, this.geometry));
    return resized || differs("maximized") || differs("fullscreen");
  }
}

/** A new window will most likely get focus, so it draws its first frame that way. */
function firstConfig(
  shell: WindowShell,
  { wanted }: Toplevel,
  windows: WindowManager,
  workArea: WorkArea,
): WindowConfig {
  const output = wanted.output && !wanted.output.destroyed ? wanted.output : windows.activeOutput;
  const room = workArea.usableArea(output);
  const states = windows.startingStates(shell, wanted);
  const { activated, fullscreen } = states;
  const maximized = states.maximized && !fullscreen;
  const size = fullscreen ? output.area : maximized ? room : null;
  return {
    position: room,
    size,
    bounds: room,
    activated,
    maximized,
    fullscreen,
    minimized: false,
    resizing: false,
  };
}
