import { Bus, DAEMON, DBusError } from "../../dbus/index";
import { ROOT_PATH } from "./constants";
import { requestEvents } from "./events";

/** The toolkits whose habits matter. */
export type Toolkit = "gtk3" | "gtk4" | "qt" | "chromium" | "firefox" | "other";

/** By the names that they give. */
const TOOLKITS: Record<string, Toolkit> = {
  gtk: "gtk3",
  GTK: "gtk4",
  Qt: "qt",
  Chromium: "chromium",
  Gecko: "firefox",
};
const PROPERTIES = "org.freedesktop.DBus.Properties";
/** The wait that a call belongs to has the time-out. */
const PATIENT = { timeout: Infinity, autoStart: false };
const KEPT_POPUPS = 8;
/** The versions of GTK that are known to leave padding out. 4.14 counts it. */
const OMITS_PADDING = ">=4.18";

/** One program on the accessibility bus. */
export class Application {
  toolkit: Toolkit = "other";
  /** Whether its positions leave out the padding of containers. */
  omitsPadding = false;
  /** Objects that were listed and then could not be read. */
  readonly vanished = new Set<string>();
  /** What has lately said that it is showing, oldest first. Qt tells of a context menu in no other way. */
  announced: readonly string[] = [];
  readonly #bus: Bus;
  #direct: Bus | undefined;
  #introduced: Promise<void> | undefined;
  #unanswered = 0;
  #lastSign = 0;

  private constructor(
    bus: Bus,
    readonly owner: string,
    readonly pid: number,
  ) {
    this.#bus = bus;
  }

  /** Asks only the bus, so a program that hangs holds nobody up who does not need it. */
  static async of(bus: Bus, owner: string): Promise<Application> {
    const [pid] = await bus.call<[number]>(DAEMON, "GetConnectionUnixProcessID", "s", [owner]);
    return new Application(bus, owner, pid);
  }

  /** For how many milliseconds it has owed an answer and given none. */
  get silence(): number {
    return this.#unanswered > 0 ? performance.now() - this.#lastSign : 0;
  }

  /** Resolves once `toolkit` is known. */
  introduced(): Promise<void> {
    this.#introduced ??= this.#introduce();
    return this.#introduced;
  }

  announce(path: string): void {
    this.announced = [...this.announced.filter((other) => other !== path), path].slice(-KEPT_POPUPS);
  }

  /** Calls a method of `org.a11y.atspi.KIND`. Resolves to its first value, or to undefined if the object or the method is not there. */
  call<Value>(
    path: string,
    kind: string,
    member: string,
    signature = "",
    args: unknown[] = [],
  ): Promise<Value | undefined> {
    return this.#ask(path, `org.a11y.atspi.${kind}`, member, signature, args);
  }

  /** One property at a time: Qt 5 crashes on GetAll. */
  property<Value>(path: string, kind: string, name: string): Promise<Value | undefined> {
    return this.#ask(path, PROPERTIES, "Get", "ss", [`org.a11y.atspi.${kind}`, name]);
  }

  disconnect(): void {
    this.#direct?.destroy();
  }

  async #ask<Value>(
    path: string,
    name: string,
    member: string,
    signature: string,
    args: unknown[],
  ): Promise<Value | undefined> {
    if (this.#unanswered++ === 0) this.#lastSign = performance.now();
    try {
      const remote = { destination: this.owner, path, interface: name };
      return (await (this.#direct ?? this.#bus).call<[Value]>(remote, member, signature, args, PATIENT))[0];
    } catch (error) {
      if (error instanceof DBusError && !this.#bus.destroyed) return undefined;
      throw error;
    } finally {
      this.#unanswered--;
      this.#lastSign = performance.now();
    }
  }

  async #introduce(): Promise<void> {
    this.toolkit = TOOLKITS[(await this.property<string>(ROOT_PATH, "Application", "ToolkitName")) ?? ""] ?? "other";
    const version = this.toolkit === "gtk4" && (await this.property<string>(ROOT_PATH, "Application", "Version"));
    if (version) this.omitsPadding = Bun.semver.satisfies(version, OMITS_PADDING);
    // Qt misses a request for events that comes while it starts, and reads them all again at the next.
    if (this.toolkit === "qt") await requestEvents(this.#bus);
    if (this.toolkit === "qt" || this.toolkit === "gtk4") return;
    // The others offer a connection of their own, which spares each call two trips through the daemon.
    const address = await this.call<string>(ROOT_PATH, "Application", "GetApplicationBusAddress");
    if (!address?.startsWith("unix:") || this.#bus.destroyed) return;
    try {
      this.#direct = Bus.connectToPeer(address).destroyWith(this.#bus);
      this.#direct.onDestroy(() => {
        this.#direct = undefined;
      });
    } catch {
      // Its socket is inside a sandbox, and the bus will do.
    }
  }
}
