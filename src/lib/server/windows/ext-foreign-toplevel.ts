import {
  type ExtForeignToplevelHandleV1,
  ExtForeignToplevelListV1,
} from "../../../../protocols/ext-foreign-toplevel-list-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { WindowHandle, WindowInfo, WindowList } from "./window-list";

/** ext_foreign_toplevel_list_v1: lists windows, and names them for capture. */
export class ExtForeignToplevels extends Global<ExtForeignToplevelListV1> {
  readonly #list: WindowList;

  constructor(display: Display, list: WindowList) {
    super(display, ExtForeignToplevelListV1, { version: 1, privileged: true });
    this.#list = list;
  }

  protected override bind(resource: Resource<ExtForeignToplevelListV1>): void {
    const stop = this.#list.follow((window) => new ExtToplevelHandle(resource.send("toplevel"), window));
    resource.onDestroy(stop);
    resource.handle({
      stop: () => {
        stop();
        resource.send("finished");
        resource.makeInert();
      },
    });
  }
}

export class ExtToplevelHandle extends ResourceObject<ExtForeignToplevelHandleV1> {
  constructor(
    resource: Resource<ExtForeignToplevelHandleV1>,
    readonly window: WindowHandle,
  ) {
    super(resource);
    this.onDestroy(() => this.send("closed"));
    this.onDestroy(window.on("change", (previous) => this.#describe(previous)));
    this.destroyWith(window);
    this.send("identifier", window.identifier);
    this.#describe();
  }

  #describe(previous?: WindowInfo): void {
    const { title, appId } = this.window.info;
    if (title === previous?.title && appId === previous.appId) return;
    if (title !== previous?.title) this.send("title", title);
    if (appId !== previous?.appId) this.send("appId", appId);
    this.send("done");
  }
}
