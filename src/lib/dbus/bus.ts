import type { Unsubscribe } from "../base/emitter";
import { messageOf, TimeoutError, throwLater, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { formatDuration, LONGEST_DELAY } from "../base/time";
import { cString, readString } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { libdbus } from "./libdbus";
import { checkedName } from "./names";
import { Transport } from "./transport";
import { readArguments, type Variant, writeArguments } from "./values";

/** One interface of an object in another program. */
export interface Remote {
  readonly destination: string;
  readonly path: string;
  readonly interface: string;
}

export interface CallOptions {
  /** In milliseconds; 25 s by default. `Infinity` waits for as long as the connection lasts. */
  timeout?: number;
  /** False keeps the bus from starting a service that is not running. */
  autoStart?: boolean;
}

/** Where a signal or a call came from. */
export interface Header {
  /** A unique name, such as `:1.7`. */
  readonly sender: string;
  readonly path: string;
  readonly interface: string;
  readonly member: string;
}

/** Which signals to hear. `sender` may be a well-known name, and `arg0` is a first argument that is a string. */
export type MatchRule = Partial<Header> & { readonly arg0?: string };

/** A method for others to call. What `handle` throws goes to the caller as an error. */
export interface Method {
  /** The signature of the values that `handle` returns; none by default. */
  returns?: string;
  handle(args: unknown[], header: Header): unknown[] | undefined | Promise<unknown[] | undefined>;
}

/** An error reply, or the loss of the connection. */
export class DBusError extends WltkError {
  override name = "DBusError";

  /** @param errorName Such as `org.freedesktop.DBus.Error.ServiceUnknown`. */
  constructor(
    readonly errorName: string,
    message: string,
  ) {
    super("dbus", message);
  }
}

/** The bus itself, for `GetNameOwner`, `RequestName` and the like. */
export const DAEMON: Remote = {
  destination: "org.freedesktop.DBus",
  path: "/org/freedesktop/DBus",
  interface: "org.freedesktop.DBus",
};

const PROPERTIES = "org.freedesktop.DBus.Properties";
const ERROR = "org.freedesktop.DBus.Error";
const DEFAULT_TIMEOUT = 25_000;
const MessageType = { call: 1, reply: 2, error: 3, signal: 4 } as const;

interface PendingCall {
  readonly remote: Remote;
  readonly member: string;
  readonly timer: Timer;
  resolve(values: unknown[]): void;
  reject(error: Error): void;
}

interface Subscription {
  /** With the sender as a unique name. */
  rule: MatchRule;
  readonly listener: (args: unknown[], header: Header) => void;
}

/** A connection. Calls do not wait for each other. It keeps the process alive until it is destroyed, or hung up on. */
export class Bus extends Destroyable {
  readonly #transport: Transport;
  readonly #pending = new Map<number, PendingCall>();
  readonly #subscriptions = new Set<Subscription>();
  readonly #methods = new Map<string, Method>();
  #uniqueName = "";

  /** Connects to a message bus. */
  static async connect(address: string, options: CallOptions = {}): Promise<Bus> {
    const bus = new Bus(address);
    try {
      [bus.#uniqueName] = await bus.call<[string]>(DAEMON, "Hello", "", [], options);
      return bus;
    } catch (error) {
      bus.destroy();
      throw error;
    }
  }

  /** Connects straight to one program, with no bus between. */
  static connectToPeer(address: string): Bus {
    return new Bus(address);
  }

  private constructor(readonly address: string) {
    super();
    this.#transport = new Transport(address, (message) => this.#receive(message)).destroyWith(this);
    this.destroyWith(this.#transport);
    this.onDestroy(() => {
      for (const serial of this.#pending.keys()) this.#takePending(serial)?.reject(this.#closed());
    });
  }

  /** The name that the bus gave this connection, such as `:1.7`. */
  get uniqueName(): string {
    return this.#uniqueName;
  }

  /** Calls a method, and resolves to the values of its reply. `Reply` is the caller's word, and is not checked. */
  call<Reply extends unknown[] = unknown[]>(
    remote: Remote,
    member: string,
    signature = "",
    args: readonly unknown[] = [],
    { timeout = DEFAULT_TIMEOUT, autoStart = true }: CallOptions = {},
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.destroyed) throw this.#closed();
      const call = libdbus.dbus_message_new_method_call(
        checkedName("bus name", remote.destination),
        checkedName("object path", remote.path),
        checkedName("interface", remote.interface),
        checkedName("member", member),
      );
      const serial = this.#transport.send(call, (message) => {
        if (!autoStart) libdbus.dbus_message_set_auto_start(message, 0);
        writeArguments(message, signature, args);
      });
      const expire = (): void => {
        const problem = `${remote.destination} did not answer ${member} within ${formatDuration(timeout)}`;
        this.#takePending(serial)?.reject(new TimeoutError(problem));
      };
      const timer = setTimeout(expire, Math.min(timeout, LONGEST_DELAY));
      this.#pending.set(serial, { remote, member, timer, resolve: resolve as PendingCall["resolve"], reject });
    });
  }

  async getProperty<Value = unknown>(remote: Remote, name: string, options?: CallOptions): Promise<Value> {
    const properties = { ...remote, interface: PROPERTIES };
    return (await this.call<[Value]>(properties, "Get", "ss", [remote.interface, name], options))[0];
  }

  async getProperties<Values = Record<string, unknown>>(remote: Remote, options?: CallOptions): Promise<Values> {
    const properties = { ...remote, interface: PROPERTIES };
    return (await this.call<[Values]>(properties, "GetAll", "s", [remote.interface], options))[0];
  }

  async setProperty(remote: Remote, name: string, value: Variant, options?: CallOptions): Promise<void> {
    await this.call({ ...remote, interface: PROPERTIES }, "Set", "ssv", [remote.interface, name, value], options);
  }

  /** Calls `listener` for each signal that matches. No signal is missed once this has resolved. */
  async subscribe<Args extends unknown[] = unknown[]>(
    rule: MatchRule,
    listener: (args: Args, header: Header) => void,
  ): Promise<Unsubscribe> {
    const subscription: Subscription = { rule, listener: listener as Subscription["listener"] };
    const text = formatRule(rule);
    const unfollow = await this.#followOwner(subscription);
    const unsubscribe = (): void => {
      if (!this.#subscriptions.delete(subscription)) return;
      unfollow?.();
      this.call(DAEMON, "RemoveMatch", "s", [text]).catch(() => {});
    };
    this.#subscriptions.add(subscription);
    await this.call(DAEMON, "AddMatch", "s", [text]).catch((error) => {
      unsubscribe();
      throw error;
    });
    return unsubscribe;
  }

  /** Sends a signal to whoever has subscribed. */
  signal(source: Omit<Remote, "destination">, member: string, signature = "", args: readonly unknown[] = []): void {
    const signal = libdbus.dbus_message_new_signal(
      checkedName("object path", source.path),
      checkedName("interface", source.interface),
      checkedName("member", member),
    );
    this.#transport.send(signal, (message) => writeArguments(message, signature, args));
  }

  /** Answers calls of one method, until the returned function is called. */
  exportMethod(object: Omit<Remote, "destination">, member: string, method: Method): Unsubscribe {
    const key = methodKey({ ...object, member });
    this.#methods.set(key, method);
    return () => void (this.#methods.get(key) === method && this.#methods.delete(key));
  }

  /** Signals carry unique names, so a rule with a well-known name has to know who owns that. */
  async #followOwner(subscription: Subscription): Promise<Unsubscribe | undefined> {
    const name = subscription.rule.sender;
    if (name === undefined || name.startsWith(":") || name === DAEMON.destination) return undefined;
    const follow = (sender: string): void => {
      subscription.rule = { ...subscription.rule, sender };
    };
    const changes = { sender: DAEMON.destination, member: "NameOwnerChanged", arg0: name };
    const unfollow = await this.subscribe<[string, string, string]>(changes, ([, , owner]) => follow(owner));
    const [owner] = await this.call<[string]>(DAEMON, "GetNameOwner", "s", [name]).catch(() => [""]);
    if (subscription.rule.sender === name) follow(owner ?? "");
    return unfollow;
  }

  #receive(message: Pointer): void {
    const type = libdbus.dbus_message_get_type(message);
    if (type === MessageType.signal) this.#notify(message);
    else if (type === MessageType.call) void this.#answer(message);
    else {
      const call = this.#takePending(libdbus.dbus_message_get_reply_serial(message));
      if (type === MessageType.reply) call?.resolve(readArguments(message));
      else call?.reject(errorIn(message, call));
    }
  }

  #notify(message: Pointer): void {
    const header = headerOf(message);
    for (const subscription of [...this.#subscriptions]) {
      const { arg0, ...fields } = subscription.rule;
      if (Object.entries(fields).some(([key, value]) => value !== undefined && header[key as keyof Header] !== value))
        continue;
      const args = readArguments(message);
      if ((arg0 !== undefined && args[0] !== arg0) || !this.#subscriptions.has(subscription)) continue;
      try {
        subscription.listener(args, header);
      } catch (error) {
        throwLater(error);
      }
    }
  }

  async #answer(call: Pointer): Promise<void> {
    libdbus.dbus_message_ref(call);
    const wanted = (): boolean => !this.destroyed && !libdbus.dbus_message_get_no_reply(call);
    try {
      const header = headerOf(call);
      const method = this.#methods.get(methodKey(header));
      if (!method) throw new DBusError(`${ERROR}.UnknownMethod`, `there is no method ${methodKey(header)}`);
      const values = (await method.handle(readArguments(call), header)) ?? [];
      const fill = (reply: Pointer): void => writeArguments(reply, method.returns ?? "", values);
      if (wanted()) this.#transport.send(libdbus.dbus_message_new_method_return(call), fill);
    } catch (error) {
      const name = checkedName("interface", error instanceof DBusError ? error.errorName : `${ERROR}.Failed`);
      if (wanted()) this.#transport.send(libdbus.dbus_message_new_error(call, name, cString(messageOf(error))));
    } finally {
      libdbus.dbus_message_unref(call);
    }
  }

  #takePending(serial: number): PendingCall | undefined {
    const call = this.#pending.get(serial);
    this.#pending.delete(serial);
    clearTimeout(call?.timer);
    return call;
  }

  #closed(): DBusError {
    return new DBusError(`${ERROR}.Disconnected`, `the D-Bus connection to ${this.address} is closed`);
  }
}

function headerOf(message: Pointer): Header {
  return {
    sender: readString(libdbus.dbus_message_get_sender(message)),
    path: readString(libdbus.dbus_message_get_path(message)),
    interface: readString(libdbus.dbus_message_get_interface(message)),
    member: readString(libdbus.dbus_message_get_member(message)),
  };
}

function errorIn(message: Pointer, { remote, member }: PendingCall): DBusError {
  const name = readString(libdbus.dbus_message_get_error_name(message));
  const [text] = readArguments(message);
  return new DBusError(name, `${remote.interface}.${member} failed: ${typeof text === "string" && text ? text : name}`);
}

function methodKey(method: Omit<Header, "sender">): string {
  return `${method.interface}.${method.member} at ${method.path}`;
}

function formatRule(rule: MatchRule): string {
  const fields = Object.entries({ type: "signal", ...rule }).filter(([, value]) => value !== undefined);
  return fields.map(([key, value]) => `${key}='${value.replaceAll("'", String.raw`'\''`)}'`).join(",");
}
