import { Destroyable } from "../../base/lifetime";
import { created } from "../../ffi/libc";
import { callback } from "../../ffi/library";
import { nativeInterfaceHeader } from "../../ffi/wayland-interface";
import { wl } from "../../ffi/wayland-server";
import { clientAt } from "./client";
import type { Display } from "./display";
import type { Global } from "./global";
import * as internal from "./internal";
import { Resource } from "./resource";

/** How long a removed global can still be bound, by a client that has not yet heard of its removal. */
const GRACE_MILLISECONDS = 5000;

const advertisements = new Map<number, Advertisement>();
let lastKey = 0;

const onBind = callback([["ptr", "i64_fast", "u32", "u32"], "void"], (pointer, key, version, id) => {
  const [client, advertisement] = [clientAt(pointer), advertisements.get(key)];
  if (!advertisement) return;
  client?.guard(() => {
    advertisement.load?.();
    const { global } = advertisement;
    global.add(new Resource(client, global.interface, version, id));
  });
});

export const globalFilter = callback([["ptr", "ptr", "ptr"], "bool"], (pointer, native, _) => {
  const [client, advertisement] = [clientAt(pointer), advertisements.get(wl.wl_global_get_user_data(native))];
  let shown = false;
  client?.guard(() => {
    shown = advertisement !== undefined && client.display[internal.shows](client, advertisement.global);
  });
  return shown;
});

/** A global's entry in the registry. Destroying it withdraws the entry. */
export class Advertisement extends Destroyable {
  /** Set while `global` only stands in for one whose code is not loaded. It makes the real one. */
  load: (() => void) | null = null;

  constructor(public global: Global) {
    super();
    const { display, interface: iface } = global;
    const version = Math.min(global.version, display[internal.versionLimit](iface.name));
    const key = ++lastKey;
    advertisements.set(key, this);
    const pointer = wl.wl_global_create(
      display[internal.pointer],
      nativeInterfaceHeader(iface),
      version,
      key,
      onBind(),
    );
    if (!pointer) advertisements.delete(key);
    created(pointer, `the global ${iface.name} at version ${version}`);
    display[internal.flushSoon]();

    this.onDestroy(() => {
      if (display.destroyed) return void advertisements.delete(key);
      wl.wl_global_remove(pointer);
      display[internal.flushSoon]();
      const finish = (): void => {
        clearTimeout(timer);
        unwatch();
        wl.wl_global_destroy(pointer);
        advertisements.delete(key);
      };
      const timer = setTimeout(finish, GRACE_MILLISECONDS).unref();
      const unwatch = display.onDestroy(finish);
    });
  }

  /** The globals that a display advertises. */
  static globalsOf(display: Display): Global[] {
    return [...advertisements.values()]
      .filter((entry) => !entry.destroyed && entry.global.display === display)
      .map(({ global }) => global);
  }

  /** The entry that was kept for a global that has now been loaded, or else a new one. */
  static for(global: Global): Advertisement {
    const { display, interface: iface, version, privileged } = global;
    for (const kept of advertisements.values()) {
      const standIn = kept.global;
      if (!kept.load || standIn.display !== display || standIn.interface.name !== iface.name) continue;
      if (standIn.version !== version || standIn.privileged !== privileged)
        throw new TypeError(`${iface.name} was offered with another version or privilege than it has`);
      [kept.global, kept.load] = [global, null];
      return kept;
    }
    return new Advertisement(global);
  }
}
