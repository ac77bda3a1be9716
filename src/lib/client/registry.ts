import type { WlRegistry } from "../../../protocols/wayland";
import { Emitter, type Unsubscribe } from "../base/emitter";
import type { Interface, Message, Shape } from "../protocol/interface";
import { MissingGlobalError } from "./errors";
import { SEND, type WlProxy } from "./proxy";

/** Something that the compositor offers. */
export interface GlobalInfo {
  /** The number by which the compositor knows it. */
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

/** A global of a known interface. */
export interface GlobalOf<S extends Shape> extends GlobalInfo {
  readonly interface: S["name"];
  /** Binds it at the highest version that both sides know. */
  bind(options?: Omit<BindOptions, "global">): WlProxy<S>;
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

  /** Calls `listener` for each global of an interface: at once for those there are, and then as they come. */
  onAnnounce<S extends Shape>(iface: Interface<S>, listener: (global: GlobalOf<S>) => void): Unsubscribe {
    const announce = (global: GlobalInfo): void => {
      if (global.interface !== iface.name) return;
      listener({ ...global, interface: iface.name, bind: (options) => this.bind(iface, { ...options, global }) });
    };
    this.globals.forEach(announce);
    return this.on("add", announce);
  }

  /** Calls `listener` whenever a global of an interface goes. */
  onRemove<S extends Shape>(iface: Interface<S>, listener: (global: Omit<GlobalOf<S>, "bind">) => void): Unsubscribe {
    return this.on("remove", (global) => global.interface === iface.name && listener(global));
  }

  /** Binds a global at the highest version that both sides know, or throws a MissingGlobalError. */
  bind<S extends Shape>(iface: Interface<S>, options: BindOptions = {}): WlProxy<S> {
    const { minVersion = 1, maxVersion = iface.version } = options;
    const global = options.global ?? this.list(iface).find(({ version }) => version >= minVersion);
    if (global?.interface !== iface.name || global.version < minVersion) {
      throw new MissingGlobalError(iface.name, minVersion);
    }
    const version = Math.min(global.version, iface.version, maxVersion);
    return this.#proxy[SEND](this.#proxy.interface.requests[0] as Message, [global.name, iface, version]) as WlProxy<S>;
  }
}
