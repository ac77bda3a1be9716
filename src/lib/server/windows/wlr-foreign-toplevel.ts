import {
  ZwlrForeignToplevelHandleV1,
  ZwlrForeignToplevelManagerV1,
} from "../../../../protocols/wlr-foreign-toplevel-management-unstable-v1";
import { packUint32 } from "../../protocol/arguments";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import { OutputMembership } from "./output-membership";
import type { WindowHandle, WindowInfo, WindowList } from "./window-list";

const FULLSCREEN_VERSION = 2;

/** zwlr_foreign_toplevel_manager_v1: lets a taskbar list and control windows. */
export class WlrForeignToplevels extends Global<ZwlrForeignToplevelManagerV1> {
  readonly #list: WindowList;

  constructor(display: Display, list: WindowList) {
    super(display, ZwlrForeignToplevelManagerV1, { version: 3, privileged: true });
    this.#list = list;
  }

  protected override bind(resource: Resource<ZwlrForeignToplevelManagerV1>): void {
    const handles = new Map<WindowHandle, Handle>();
    let listed = false;
    const add = (window: WindowHandle): void => {
      const handle = new Handle(resource.send("toplevel"), window, handles);
      handles.set(window, handle);
      handle.onDestroy(() => handles.delete(window));
      if (listed) handle.describe();
    };
    resource.onDestroy(this.#list.follow(add));
    // A window's parent may be younger than it, so all are named before any is described.
    for (const handle of handles.values()) handle.describe();
    listed = true;
    resource.handle({ stop: () => resource.send("finished") });
  }
}

class Handle extends ResourceObject<ZwlrForeignToplevelHandleV1> {
  readonly #window: WindowHandle;
  readonly #siblings: ReadonlyMap<WindowHandle, Handle>;
  readonly #outputs = new OutputMembership(this.client, {
    enter: (output) => this.send("outputEnter", output),
    leave: (output) => this.send("outputLeave", output),
    done: () => this.send("done"),
  }).destroyWith(this);

  constructor(
    resource: Resource<ZwlrForeignToplevelHandleV1>,
    window: WindowHandle,
    siblings: ReadonlyMap<WindowHandle, Handle>,
  ) {
    super(resource);
    this.#window = window;
    this.#siblings = siblings;
    this.onDestroy(() => this.send("closed"));
    this.onDestroy(window.on("change", (previous) => this.describe(previous)));
    this.handle({
      activate: () => window.request({ type: "activate" }),
      close: () => window.request({ type: "close" }),
      setMaximized: () => window.request({ type: "maximize", on: true }),
      unsetMaximized: () => window.request({ type: "maximize", on: false }),
      setMinimized: () => window.request({ type: "minimize", on: true }),
      unsetMinimized: () => window.request({ type: "minimize", on: false }),
      setFullscreen: (output) => window.request({ type: "fullscreen", on: true, output: output?.owner(Output) }),
      unsetFullscreen: () => window.request({ type: "fullscreen", on: false }),
      setRectangle: (_surface, _x, _y, width, height) => {
        if (width < 0 || height < 0) throw resource.error("invalidRectangle", "its size is negative");
      },
    });
    this.destroyWith(window);
  }

  describe(previous?: WindowInfo): void {
    if (this.destroyed) return;
    const { info } = this.#window;
    const states = this.#states(info);
    const changes = {
      title: info.title !== (previous?.title ?? ""),
      appId: info.appId !== (previous?.appId ?? ""),
      states: !previous || !Bun.deepEquals(states, this.#states(previous)),
      parent: info.parent !== (previous?.parent ?? null),
      outputs: this.#outputs.update(info.outputs),
    };
    if (changes.title) this.send("title", info.title);
    if (changes.appId) this.send("appId", info.appId);
    if (changes.states) this.send("state", packUint32(states));
    if (changes.parent) this.send("parent", (info.parent && this.#siblings.get(info.parent)?.resource) ?? null);
    if (Object.values(changes).includes(true)) this.send("done");
  }

  #states(info: WindowInfo): number[] {
    const names = ["maximized", "minimized", "activated", "fullscreen"] as const;
    const known = names.filter((name) => name !== "fullscreen" || this.resource.version >= FULLSCREEN_VERSION);
    return known.filter((name) => info[name]).map((name) => ZwlrForeignToplevelHandleV1.State[name]);
  }
}
