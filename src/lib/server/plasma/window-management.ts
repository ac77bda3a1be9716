import { type OrgKdePlasmaWindow, OrgKdePlasmaWindowManagement } from "../../../../protocols/plasma-window-management";
import type { Fd } from "../../ffi/fd";
import { PipeWriter } from "../../ffi/pipe-writer";
import { packUint32 } from "../../protocol/arguments";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { LIMITS } from "../core/limits";
import type { Resource } from "../core/resource";
import type { WindowIcon } from "../shell/xdg-toplevel-icon";
import type { WindowHandle, WindowList } from "../windows/window-list";
import type { WorkspaceList } from "../windows/workspace-list";
import {
  PlasmaWindow,
  type PlasmaWindowContext,
  type PlasmaWindowInfo,
  type PlasmaWindowRequest,
} from "./plasma-window";
import { serializeQIcon } from "./qicon";

const UUID_VERSION = 13;
/** From this version on, a client is told that the order has changed, and asks for it. */
const STACKING_OBJECT_VERSION = 17;
/** Icons that are being written to pipes which nobody reads. The oldest make way. */
const MAX_UNREAD_ICONS = 128;

/** What the compositor tells Plasma's taskbar. */
export interface PlasmaWindowSource {
  readonly windows: WindowList;
  readonly workspaces: WorkspaceList;
  /** Asked whenever the window's handle is updated. Null for a window that is closing. */
  describe(window: WindowHandle): PlasmaWindowInfo | null;
  /** From bottom to top. Call `restack` when it has changed. */
  stack(): WindowHandle[];
}

interface PlasmaWindowsEvents {
  request: [window: WindowHandle, request: PlasmaWindowRequest];
  /** A client asks for all windows to be hidden, or shown again. Answer by setting `showingDesktop`. */
  showDesktop: [on: boolean];
}

type Manager = Resource<OrgKdePlasmaWindowManagement>;

/** org_kde_plasma_window_management: lets Plasma's taskbar list and control windows. */
export class PlasmaWindowManagement extends Global<OrgKdePlasmaWindowManagement, PlasmaWindowsEvents> {
  readonly #source: PlasmaWindowSource;
  readonly #iconWriters = new Set<PipeWriter>();
  #showingDesktop = false;

  constructor(display: Display, source: PlasmaWindowSource) {
    super(display, OrgKdePlasmaWindowManagement, { version: 18, privileged: true });
    this.#source = source;
  }

  get showingDesktop(): boolean {
    return this.#showingDesktop;
  }

  set showingDesktop(on: boolean) {
    if (on !== this.#showingDesktop) this.sendToAll("showDesktopChanged", Number(on));
    this.#showingDesktop = on;
  }

  /** Tells the clients that the order of the windows has changed. */
  restack(): void {
    for (const resource of this.resources) this.#sendStack(resource);
  }

  protected override bind(resource: Manager): void {
    const { windows, workspaces, describe, stack } = this.#source;
    const objects = new Map<WindowHandle, PlasmaWindow>();
    const context: PlasmaWindowContext = {
      workspaces,
      describe,
      request: (window, request) => this.emit("request", window, request),
      find: (window) => objects.get(window),
      sendIcon: (icon, pipe) => this.#sendIcon(icon, pipe, resource),
    };
    const serve = (child: Resource<OrgKdePlasmaWindow>, isMeant: (window: WindowHandle) => boolean): void => {
      const window = windows.all.find((one) => one.info.kind === "window" && isMeant(one));
      if (!window) {
        child.send("unmapped");
        child.send("initialState");
        return;
      }
      const object = new PlasmaWindow(child, window, context);
      objects.set(window, object);
      object.onDestroy(() => objects.get(window) === object && objects.delete(window));
      for (const [other, dialog] of objects) if (other.info.parent === window) dialog.describe();
    };
    resource.handle({
      showDesktop: (state) => this.emit("showDesktop", state === OrgKdePlasmaWindowManagement.ShowDesktop.enabled),
      getWindow: (child, wanted) => serve(child, ({ id }) => id === wanted),
      getWindowByUuid: (child, uuid) => serve(child, ({ identifier }) => identifier === uuid),
      getStackingOrder: (order) => {
        for (const { identifier } of stack()) order.send("window", identifier);
        order.send("done");
      },
    });
    resource.send("showDesktopChanged", Number(this.#showingDesktop));
    resource.onDestroy(
      windows.follow(({ id, identifier }) =>
        resource.version >= UUID_VERSION
          ? resource.send("windowWithUuid", id, identifier)
          : resource.send("window", id),
      ),
    );
    this.#sendStack(resource);
  }

  #sendStack(resource: Manager): void {
    resource.send("stackingOrderChanged2");
    if (resource.version >= STACKING_OBJECT_VERSION) return;
    // The older events hold the order in one message, which has room for the topmost windows only.
    const stack = this.#source.stack();
    const top = (bytesEach: number): WindowHandle[] => stack.slice(-Math.floor(LIMITS.textBytes / bytesEach));
    const uuids = top((stack[0]?.identifier.length ?? 0) + 1).map(({ identifier }) => identifier);
    resource.send("stackingOrderChanged", packUint32(top(Uint32Array.BYTES_PER_ELEMENT).map(({ id }) => id)));
    resource.send("stackingOrderUuidChanged", uuids.join(";"));
  }

  #sendIcon(icon: WindowIcon | null, pipe: Fd, asker: Manager): void {
    const writer = new PipeWriter(pipe, serializeQIcon(icon?.images.map(({ pixels }) => pixels) ?? []));
    this.#iconWriters.add(writer);
    writer.destroyWith(asker).onDestroy(() => this.#iconWriters.delete(writer));
    if (this.#iconWriters.size > MAX_UNREAD_ICONS) this.#iconWriters.values().next().value?.destroy();
  }
}
