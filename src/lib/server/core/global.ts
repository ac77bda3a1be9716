import type { EventMap } from "../../base/emitter";
import { created } from "../../ffi/libc";
import { callback } from "../../ffi/library";
import { nativeInterfaceHeader } from "../../ffi/wayland-interface";
import { wl } from "../../ffi/wayland-server";
import type { Interface, Shape } from "../../protocol/interface";
import { clientAt } from "./client";
import type { Display } from "./display";
import { type NoEvents, SharedObject } from "./objects";
import { Resource } from "./resource";

/** How long a removed global can still be bound, by a client that has not yet heard of its removal. */
const GRACE_MILLISECONDS = 5000;

const globals = new Map<number, Global>();
let lastKey = 0;

const onBind = callback([["ptr", "i64_fast", "u32", "u32"], "void"], (pointer, key, version, id) => {
  const [client, global] = [clientAt(pointer), globals.get(key)];
  if (global) client?.guard(() => global.add(new Resource(client, global.interface, version, id)));
});

export const globalFilter = callback([["ptr", "ptr", "ptr"], "bool"], (pointer, native, _) => {
  const [client, global] = [clientAt(pointer), globals.get(wl.wl_global_get_user_data(native))];
  let shown = false;
  client?.guard(() => {
    shown = global !== undefined && client.display.shows(client, global);
  });
  return shown;
});

/** How a global is advertised. */
export interface GlobalOptions {
  /** The newest version that is implemented whole. */
  version: number;
  /** Whether it lets a client watch or control others. A global filter can go by this. */
  privileged?: boolean;
}

/** An object that the registry advertises. Override `bind` to serve it. */
export class Global<S extends Shape = Shape, Events extends EventMap<Events> = NoEvents> extends SharedObject<
  S,
  Events
> {
  readonly interface: Interface<S>;
  readonly version: number;
  readonly privileged: boolean;

  constructor(
    readonly display: Display,
    iface: Interface<S>,
    options: GlobalOptions,
  ) {
    super();
    this.interface = iface;
    this.version = options.version;
    this.privileged = options.privileged ?? false;
    const key = ++lastKey;
    globals.set(key, this as unknown as Global);
    const pointer = wl.wl_global_create(display.pointer, nativeInterfaceHeader(iface), this.version, key, onBind());
    if (!pointer) globals.delete(key);
    created(pointer, `the global ${iface.name} at version ${this.version}`);
    display.flushSoon();

    this.onDestroy(() => {
      if (display.destroyed) return void globals.delete(key);
      wl.wl_global_remove(pointer);
      display.flushSoon();
      const finish = (): void => {
        clearTimeout(timer);
        unwatch();
        wl.wl_global_destroy(pointer);
        globals.delete(key);
      };
      const timer = setTimeout(finish, GRACE_MILLISECONDS).unref();
      const unwatch = display.onDestroy(finish);
    });
    this.destroyWith(display);
  }
}
