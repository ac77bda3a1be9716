import type { WlRegistry } from "../../../protocols/wayland.ts";
import { Emitter, type Unsubscribe } from "../base/emitter.ts";
import type { Interface, Message, Shape } from "../protocol/interface.ts";
import { MissingGlobalError } from "./errors.ts";
import type { WlProxy } from "./proxy.ts";

/** Something that the compositor offers. */
export interface GlobalInfo {
  readonly name: number;
  readonly interface: string;
  readonly version: number;
}

/** Which global to bind, and at which version. */
export interface BindOptions {
  /** One of several of its interface, such as an output. By default, the first. */
  global?: GlobalInfo;
  /** Fail if the compositor has only an older version. */
  minVersion?: number;
  /** Bind no newer a version, even if both sides know one. */
  maxVersion?: number;
}

/** The compositor's globals, as they come and go. */
export class Registry extends Emitter<{ add: [global: GlobalInfo]; remove: [global: GlobalInfo] }> {
  readonly #proxy: WlProxy<WlRegistry>;
  readonly #globals = new Map<number, GlobalInfo>();

  /** @internal */
  constructor(proxy: WlProxy<WlRegistry>) {
    super();
    this.#proxy = proxy;
    proxy.on("global", (name, interfaceName, version) => {
      const global = { name, interface: interfaceName, version };
      this.#globals.set(name, global);
      this.emit("add", global);
    });
    proxy.on("globalRemove", (name) => {
      const global = this.#globals.get(name);
      this.#globals.delete(name);
      if (global) this.emit("remove", global);
    });
  }

  /** Every global, in the order announced. */
  get globals(): GlobalInfo[] {
    return [...this.#globals.values()];
  }

  /** The globals of one interface. */
  list(iface: Interface): GlobalInfo[] {
    return this.globals.filter((global) => global.interface === iface.name);
  }

  /** Whether the compositor offers an interface, at `version` or newer. */
  has(iface: Interface, version = 1): boolean {
    return this.list(iface).some((global) => global.version >= version);
  }

  /**
   * Calls `onAdd` for each global of an interface, present and future. What it returns is called when that global
   * is removed.
   */
  watch(iface: Interface, onAdd: (global: GlobalInfo) => (() => void) | undefined): Unsubscribe {
    const removers = new Map<GlobalInfo, (() => void) | undefined>();
    const add = (global: GlobalInfo): void => {
      if (global.interface === iface.name) removers.set(global, onAdd(global));
    };
    const unsubscribeAdd = this.on("add", add);
    const unsubscribeRemove = this.on("remove", (global) => {
      const remover = removers.get(global);
      removers.delete(global);
      remover?.();
    });
    this.globals.forEach(add);
    return () => {
      unsubscribeAdd();
      unsubscribeRemove();
    };
  }

  /** Binds a global at the highest version that both sides know, or throws a MissingGlobalError. */
  bind<S extends Shape>(iface: Interface<S>, options: BindOptions = {}): WlProxy<S> {
    const { global = this.list(iface)[0], minVersion = 1, maxVersion = iface.version } = options;
    if (global?.interface !== iface.name || global.version < minVersion) {
      throw new MissingGlobalError(iface.name, minVersion);
    }
    const version = Math.min(global.version, iface.version, maxVersion);
    return this.#proxy.send(this.#proxy.interface.requests[0] as Message, [global.name, iface, version]) as WlProxy<S>;
  }
}
