import { XdgToplevel } from "../../../../protocols/xdg-shell";
import { addPoints, center, subtractPoints } from "../../base/geometry";
import type { Output, WindowHandle } from "../../server/index";
import type { PlasmaFlags, PlasmaWindowInfo, PlasmaWindowRequest } from "../../server/plasma/index";
import { PlasmaWindowManagement } from "../../server/plasma/window-management";
import type { Compositor } from "../compositor";
import { hintOf } from "../hints";
import { dragToMove, dragToResize } from "../windows/interactive";
import { keepInside } from "../windows/placement";
import { isOrdinary } from "../windows/rules";
import type { Window } from "../windows/window";
import { hasFixedSize } from "../windows/window-shell";
import { MAX_WORKSPACES } from "../windows/workspaces";
import { PressUntilClick } from "./press-until-click";

/** Tells Plasma's taskbar of the windows, and does what it asks. */
export class Taskbar {
  readonly #compositor: Compositor;
  readonly #global: PlasmaWindowManagement;
  readonly #urgent = new WeakSet<Window>();
  #activeBeforeDesktop: Window | null = null;
  #press: PressUntilClick | undefined;

  constructor(compositor: Compositor) {
    const { display, windows } = compositor;
    this.#compositor = compositor;
    this.#global = new PlasmaWindowManagement(display, {
      windows: windows.list,
      workspaces: windows.workspaces,
      describe: (handle) => this.#describe(windows.find(handle)),
      stack: () => windows.all.flatMap((window) => windows.handleOf(window) ?? []),
    });
    this.#global.on("request", (handle, request) => this.#request(handle, request));
    this.#global.on("showDesktop", (on) => this.#showDesktop(on));
    compositor.scene.on("lock", () => this.#press?.destroy());
    windows.on("restack", () => display.defer(this.#restack));
    windows.on("bell", (window) => window && this.#setUrgent(window, true));
    windows.on("activate", (window) => {
      if (!window) return;
      this.#setUrgent(window, false);
      if (isOrdinary(window.rules)) this.#showDesktop(false);
    });
  }

  readonly #restack = (): void => this.#global.restack();

  #describe(window: Window | null): PlasmaWindowInfo | null {
    if (!window) return null;
    const { shell, rules, icon } = window;
    return {
      keepAbove: rules.level === "above",
      keepBelow: rules.level === "below",
      demandsAttention: this.#urgent.has(window),
      skipTaskbar: rules.skipTaskbar,
      skipSwitcher: rules.skipSwitcher,
      resizable: !hasFixedSize(shell),
      workspaces: rules.workspaces,
      icon,
      appMenu: hintOf(shell.surface, "appMenu"),
      resourceName: shell.resourceName ?? "",
    };
  }

  #request(handle: WindowHandle, request: PlasmaWindowRequest): void {
    const { seat, windows } = this.#compositor;
    const { workspaces } = windows;
    const window = windows.find(handle);
    if (!window) return;
    if (request.type === "setFlags") this.#setFlags(window, request.flags);
    else if (request.type === "setWorkspaces") windows.setRules(window, { workspaces: request.workspaces });
    else if (request.type === "sendToOutput") this.#sendToOutput(window, request.output);
    else if (request.type === "enterNewWorkspace") {
      if (workspaces.all.length < MAX_WORKSPACES)
        windows.setRules(window, { workspaces: [...window.rules.workspaces, workspaces.add()] });
    } else if (window.isFloating) {
      // The pointer goes to where a person would have taken hold of the window.
      const { geometry } = window;
      const corner = addPoints(geometry, { x: geometry.width - 1, y: geometry.height - 1 });
      windows.activate(window);
      this.#press?.destroy();
      this.#press = new PressUntilClick(seat, request.type === "move" ? center(geometry) : corner);
      if (request.type === "move") dragToMove(window, this.#press);
      else dragToResize(window, this.#press, XdgToplevel.ResizeEdge.bottomRight);
    }
  }

  #setFlags(window: Window, { keepAbove, keepBelow, demandsAttention, ...skips }: Partial<PlasmaFlags>): void {
    let { level } = window.rules;
    if ((level === "above" && keepAbove === false) || (level === "below" && keepBelow === false)) level = "normal";
    if (isOrdinary({ level }) && (keepAbove || keepBelow)) level = keepAbove ? "above" : "below";
    this.#compositor.windows.setRules(window, { level, ...skips });
    if (demandsAttention !== undefined) this.#setUrgent(window, demandsAttention);
  }

  /** The active window has the user's attention already. */
  #setUrgent(window: Window, wanted: boolean): void {
    const urgent = wanted && !window.states.activated;
    if (urgent === this.#urgent.has(window)) return;
    this.#urgent[urgent ? "add" : "delete"](window);
    window.refresh();
  }

  /** A floating window keeps its place relative to the corner of its output. */
  #sendToOutput(window: Window, output: Output): void {
    const { geometry, states } = window;
    const position = addPoints(output.area, subtractPoints(geometry, window.output.area));
    if (window.isFloating) window.moveTo(keepInside(position, geometry, this.#compositor.workArea.usableArea(output)));
    window.setStates(states, output);
  }

  #showDesktop(on: boolean): void {
    const { windows } = this.#compositor;
    if (on === this.#global.showingDesktop) return;
    this.#global.showingDesktop = on;
    // The active window goes last and comes back first, so that the focus visits no other on its way.
    const { active } = windows;
    const first = active && isOrdinary(active.rules) ? active : on ? null : this.#activeBeforeDesktop;
    const others = windows.all.filter((window) => window !== first && isOrdinary(window.rules));
    const order = first ? [first, ...others] : others;
    this.#activeBeforeDesktop = on ? first : null;
    for (const window of on ? order.reverse() : order) windows.setRules(window, { hidden: on });
  }
}
