import type { EventMap } from "../../base/emitter";
import { WltkError } from "../../base/errors";
import { defineInterface, type Interface, type Shape } from "../../protocol/interface";
import { Advertisement } from "./advertisement";
import { checkArgument } from "./check";
import { Display } from "./display";
import { type NoEvents, SharedObject } from "./objects";

/** Shared by all displays, since the native table of an interface is never freed. */
const standIns = new Map<string, Interface>();

/** How a global is advertised. */
export interface GlobalOptions {
  /** The newest version that is implemented whole. */
  version: number;
  /** Whether it lets a client watch or control others. A global filter can go by this. */
  privileged?: boolean;
}

/** What the registry says of a global, for advertising it before its code is loaded. */
export interface GlobalOffer extends GlobalOptions {
  /** The name of its interface, such as `wp_fifo_manager_v1`. */
  name: string;
}

const advertisements = new WeakMap<object, Advertisement>();

/** An object that the registry advertises. Override `bind` to serve it. */
export class Global<S extends Shape = Shape, Events extends EventMap<Events> = NoEvents> extends SharedObject<
  S,
  Events
> {
  readonly display: Display;
  readonly interface: Interface<S>;
  readonly version: number;
  readonly privileged: boolean;

  constructor(display: Display, iface: Interface<S>, options: GlobalOptions) {
    super();
    this.display = checkArgument(new.target, display, Display);
    this.interface = iface;
    this.version = options.version;
    this.privileged = options.privileged ?? false;
    advertisements.set(this, Advertisement.for(this as unknown as Global).destroyWith(this));
    this.destroyWith(display);
  }
}

/**
 * Advertises a global whose code is not loaded yet. `load` runs once, when a client first binds it, and must create
 * it. Returns a function that gives the result of `load`, and runs it first if no client has.
 */
export function offerGlobal<T>(display: Display, offer: GlobalOffer, load: () => T): () => T {
  const { name, version } = offer;
  let loaded: { value: T } | undefined;
  const ensure = (): T => {
    loaded ??= { value: load() };
    return loaded.value;
  };
  const define = (): Interface => defineInterface({ name, version, requests: [], events: [], enums: [] });
  const standIn = new Global(display, standIns.getOrInsertComputed(`${name} ${version}`, define), offer);
  const entry = advertisements.get(standIn) as Advertisement;
  entry.load = () => {
    ensure();
    if (entry.load) throw new WltkError("unsupported", `${name} was offered, but loading did not create it`);
  };
  return ensure;
}
