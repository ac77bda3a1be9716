import { type OrgKdePlasmaWindow, OrgKdePlasmaWindowManagement } from "../../../../protocols/plasma-window-management";
import { sameRect } from "../../base/geometry";
import type { Fd } from "../../ffi/fd";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import type { WindowIcon } from "../shell/xdg-toplevel-icon";
import type { WindowHandle, WindowInfo } from "../windows/window-list";
import type { Workspace, WorkspaceList } from "../windows/workspace-list";
import type { AppMenuAddress } from "./appmenu";

const { State } = OrgKdePlasmaWindowManagement;

/** The states that Plasma alone knows, with their bits. */
const FLAGS = {
  keepAbove: State.keepAbove,
  keepBelow: State.keepBelow,
  demandsAttention: State.demandsAttention,
  skipTaskbar: State.skiptaskbar,
  skipSwitcher: State.skipswitcher,
};
/** What can be done to every window. None can be shaded, and there is no frame to take away. */
const ABLE =
  State.closeable | State.minimizable | State.fullscreenable | State.movable | State.virtualDesktopChangeable;

/** The states that Plasma can put a window in, beyond those of `WindowInfo`. */
export type PlasmaFlags = Readonly<Record<keyof typeof FLAGS, boolean>>;

/** What Plasma's taskbar is told of a window, beyond its `WindowInfo`. */
export interface PlasmaWindowInfo extends PlasmaFlags {
  readonly resizable: boolean;
  /** None stands for all. */
  readonly workspaces: readonly Workspace[];
  readonly icon: WindowIcon | null;
  readonly appMenu: AppMenuAddress | null;
  /** The instance name of an X11 window; empty for another. */
  readonly resourceName: string;
}

/** What Plasma asks for a window, beyond a `WindowRequest`. The compositor decides. */
export type PlasmaWindowRequest =
  | { readonly type: "setFlags"; readonly flags: Partial<PlasmaFlags> }
  | { readonly type: "setWorkspaces"; readonly workspaces: readonly Workspace[] }
  | { readonly type: "sendToOutput"; readonly output: Output }
  /** `move` and `resize` are to follow the pointer, though no button is held. */
  | { readonly type: "move" | "resize" | "enterNewWorkspace" };

/** What a window's object needs of the global that made it. */
export interface PlasmaWindowContext {
  readonly workspaces: WorkspaceList;
  describe(window: WindowHandle): PlasmaWindowInfo | null;
  request(window: WindowHandle, request: PlasmaWindowRequest): void;
  /** The same client's object for another window. */
  find(window: WindowHandle): PlasmaWindow | undefined;
  sendIcon(icon: WindowIcon | null, pipe: Fd): void;
}

type Described = Required<WindowInfo> & PlasmaWindowInfo & { state: number; desktopNumber: number };

/** An org_kde_plasma_window. There are no activities, so its requests for them name none and do nothing. */
export class PlasmaWindow extends ResourceObject<OrgKdePlasmaWindow> {
  readonly #window: WindowHandle;
  readonly #context: PlasmaWindowContext;
  #told: Described | undefined;
  #toldParent: Resource<OrgKdePlasmaWindow> | null = null;

  constructor(resource: Resource<OrgKdePlasmaWindow>, window: WindowHandle, context: PlasmaWindowContext) {
    super(resource);
    this.#window = window;
    this.#context = context;
    const { workspaces } = context;
    const entered = (): readonly Workspace[] => this.#told?.workspaces ?? [];
    this.handle({
      setState: (mask, values) => this.#setState(mask, values),
      close: () => window.request({ type: "close" }),
      requestMove: () => context.request(window, { type: "move" }),
      requestResize: () => context.request(window, { type: "resize" }),
      getIcon: (pipe) => context.sendIcon(this.#told?.icon ?? null, pipe),
      setVirtualDesktop: (number) => this.#enter([], workspaces.all[number]),
      requestEnterVirtualDesktop: (id) => this.#enter(entered(), workspaces.find(id)),
      requestEnterNewVirtualDesktop: () => context.request(window, { type: "enterNewWorkspace" }),
      requestLeaveVirtualDesktop: (id) => this.#setWorkspaces(entered().filter((one) => one.id !== id)),
      sendToOutput: (outputResource) => {
        const output = outputResource.owner(Output);
        if (output) context.request(window, { type: "sendToOutput", output });
      },
    });
    this.onDestroy(() => this.send("unmapped"));
    this.onDestroy(window.on("change", () => this.describe()));
    this.destroyWith(window);
    this.describe();
    this.send("initialState");
  }

  /** Sends whatever differs from the last time. */
  describe(): void {
    const { info } = this.#window;
    const more = this.#context.describe(this.#window);
    if (!more) return;
    const desktopNumber = this.#context.workspaces.all.indexOf(more.workspaces[0] as Workspace);
    const [told, now] = [this.#told, { ...info, ...more, state: stateOf(info, more), desktopNumber }];
    this.#told = now;
    if (now.pid !== null && now.pid !== told?.pid) this.send("pidChanged", now.pid);
    if (now.title !== told?.title) this.send("titleChanged", now.title);
    if (now.appId !== told?.appId) this.send("appIdChanged", now.appId);
    if (now.resourceName !== (told?.resourceName ?? "")) this.send("resourceNameChanged", now.resourceName);
    if (now.state !== told?.state) this.send("stateChanged", now.state);
    if (!told || !sameRect(now.geometry, told.geometry)) {
      const { x, y, width, height } = now.geometry;
      // The two differ by the frame that the compositor draws.
      for (const event of ["geometry", "clientGeometry"] as const)
        this.send(event, x | 0, y | 0, width | 0, height | 0);
    }
    if (now.appMenu !== (told?.appMenu ?? null))
      this.send("applicationMenu", now.appMenu?.service ?? "", now.appMenu?.path ?? "");
    if (now.icon !== (told?.icon ?? null)) {
      if (now.icon?.images.length) this.send("iconChanged");
      else this.send("themedIconNameChanged", now.icon?.name ?? "");
    }
    this.#describeWorkspaces(now, told);
    const parent = (now.parent && this.#context.find(now.parent)?.resource) ?? null;
    if (parent !== this.#toldParent) this.send("parentWindow", parent);
    this.#toldParent = parent;
  }

  #describeWorkspaces({ workspaces, desktopNumber }: Described, told: Described | undefined): void {
    const before = told?.workspaces ?? [];
    for (const one of workspaces) if (!before.includes(one)) this.send("virtualDesktopEntered", one.id);
    for (const one of before) if (!workspaces.includes(one)) this.send("virtualDesktopLeft", one.id);
    if (desktopNumber >= 0 && desktopNumber !== told?.desktopNumber) this.send("virtualDesktopChanged", desktopNumber);
  }

  #setState(mask: number, values: number): void {
    const [window, context] = [this.#window, this.#context];
    const on = (bit: number): boolean => (values & bit) !== 0;
    const flags = Object.entries(FLAGS).flatMap(([name, bit]) => (mask & bit ? [[name, on(bit)]] : []));
    if (flags.length > 0) context.request(window, { type: "setFlags", flags: Object.fromEntries(flags) });
    if (mask & State.onAllDesktops && on(State.onAllDesktops) !== (this.#told?.workspaces.length === 0))
      this.#setWorkspaces(on(State.onAllDesktops) ? [] : [context.workspaces.active]);
    if (mask & State.maximized) window.request({ type: "maximize", on: on(State.maximized) });
    if (mask & State.fullscreen) window.request({ type: "fullscreen", on: on(State.fullscreen) });
    if (mask & State.minimized && on(State.minimized) !== window.info.minimized)
      window.request({ type: "minimize", on: on(State.minimized) });
    if (mask & values & State.active) window.request({ type: "activate" });
  }

  #enter(others: readonly Workspace[], workspace: Workspace | undefined): void {
    if (workspace && !others.includes(workspace)) this.#setWorkspaces([...others, workspace]);
  }

  #setWorkspaces(workspaces: readonly Workspace[]): void {
    this.#context.request(this.#window, { type: "setWorkspaces", workspaces });
  }
}

function stateOf(info: WindowInfo, more: PlasmaWindowInfo): number {
  const bits = [
    info.activated && State.active,
    info.minimized && State.minimized,
    info.maximized && State.maximized,
    info.fullscreen && State.fullscreen,
    more.resizable && State.resizable | State.maximizable,
    more.workspaces.length === 0 && State.onAllDesktops,
    ...Object.entries(FLAGS).map(([name, bit]) => more[name as keyof PlasmaFlags] && bit),
  ];
  return bits.reduce<number>((state, bit) => state | (bit || 0), ABLE);
}
