import { Destroyable } from "../../base/lifetime";
import { Bus, DAEMON, DBusError } from "../../dbus/index";
import { Application } from "./application";
import { type Reference, ROOT_PATH } from "./constants";
import { requestEvents } from "./events";
import { LAUNCHER, missingRegistry, REGISTRY_NAME } from "./names";

const DESKTOP = { destination: REGISTRY_NAME, path: ROOT_PATH, interface: "org.a11y.atspi.Accessible" };

/** A connection to an accessibility bus, and the programs on it. It emits `change` once `listen` has been called. */
export class Registry extends Destroyable<{ change: [] }> {
  readonly #bus: Bus;
  readonly #applications = new Map<string, Promise<Application | null>>();
  readonly #known = new Set<Application>();
  #listening: Promise<unknown> | undefined;

  static async connect(address: string): Promise<Registry> {
    return new Registry(await Bus.connect(address));
  }

  private constructor(bus: Bus) {
    super();
    this.#bus = bus.destroyWith(this);
  }

  /** The program that has kept a call waiting for longest. */
  get slowest(): Application | undefined {
    return [...this.#known].sort((a, b) => b.silence - a.silence)[0];
  }

  /** The programs that offer a tree now. */
  async applications(): Promise<Application[]> {
    const [roots] = await this.#bus.call<[Reference[]]>(DESKTOP, "GetChildren").catch(explain);
    const all = await Promise.all(roots.map(([owner]) => this.application(owner)));
    return [...new Set(all.filter((application) => application !== null))];
  }

  /** Null if it has left the bus. */
  application(owner: string): Promise<Application | null> {
    const found = this.#applications.get(owner) ?? this.#meet(owner);
    this.#applications.set(owner, found);
    return found;
  }

  /** Has the programs tell of their changes, for as long as this connection lasts. */
  listen(): Promise<unknown> {
    this.#listening ??= Promise.all([
      this.#bus.subscribe({ interface: "org.a11y.atspi.Event.Object" }, ([detail, isOn], { sender, path, member }) => {
        if (member === "StateChanged" && detail === "showing" && isOn)
          void this.application(sender).then((application) => application?.announce(path));
        this.emit("change");
      }),
      this.#bus.subscribe<string[]>(
        { sender: DAEMON.destination, member: "NameOwnerChanged" },
        ([name = "", , owner]) => {
          if (!owner) void this.#forget(name);
        },
      ),
      requestEvents(this.#bus).catch(explain),
    ]);
    return this.#listening;
  }

  async #meet(owner: string): Promise<Application | null> {
    const application = await Application.of(this.#bus, owner).catch(() => null);
    if (application) this.#known.add(application);
    return application;
  }

  async #forget(owner: string): Promise<void> {
    const application = await this.#applications.get(owner);
    if (!application) return;
    this.#applications.delete(owner);
    this.#known.delete(application);
    application.disconnect();
    this.emit("change");
  }
}

/** Asks a session bus for the address of its accessibility bus. */
export async function accessibilityBusOf(sessionBus: string): Promise<string> {
  using bus = await Bus.connect(sessionBus);
  return (await bus.call<[string]>(LAUNCHER, "GetAddress").catch(explain))[0];
}

function explain(error: unknown): never {
  throw error instanceof DBusError && error.errorName.endsWith(".ServiceUnknown") ? missingRegistry(error) : error;
}
