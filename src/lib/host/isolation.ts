import { basename } from "node:path";
import { UsageError } from "../base/errors";
import type { BusContext, PrivateBus } from "../dbus/private-bus";
import { Fd } from "../ffi/fd";
import { canAccess, nodeFs } from "../ffi/files";
import { Errno, lastErrno, libc } from "../ffi/libc";
import { createSocket, MAX_SOCKET_PATH, socketAddress } from "../ffi/socket";
import type { Environment } from "../process/display-address";
import { hasDesktopBus, NO_BUS, sessionBusOf } from "../process/environment";
import type { Listener } from "../process/listener";
import { RuntimeFolder } from "../process/runtime-folder";

const BUS_MODES = ["private", "inherit", "none"] as const;

/** A session bus of the programs' own, that of this process, or none. */
export type BusMode = (typeof BUS_MODES)[number];

/** What programs share with the rest of the machine. */
export interface IsolationOptions {
  /**
   * Their session bus. By default they inherit one that was set up with no desktop, as in CI, and get a private one in
   * place of a desktop's, or of one that another session is using.
   */
  dbus?: BusMode | undefined;
  /** Give them an empty home folder, which is removed at the end. */
  tempHome?: boolean | undefined;
}

/** Keeps the programs of one session from the desktop and from other sessions, by a bus and folders of their own. */
export class Isolation implements AsyncDisposable {
  /** The session bus that the programs get. */
  readonly dbus: BusMode;
  readonly #env: Record<string, string | undefined> = {};
  readonly #context: BusContext;
  readonly #resources = new DisposableStack();
  #runtimeFolder: string | undefined;
  #bus: PrivateBus | undefined;

  constructor({ dbus, tempHome }: IsolationOptions, context: BusContext) {
    if (dbus !== undefined && !BUS_MODES.includes(dbus)) {
      throw new UsageError(`dbus is one of ${BUS_MODES.join(", ")}, not "${dbus}"`);
    }
    this.#context = context;
    try {
      this.dbus = dbus ?? this.#chooseBus();
      if (this.dbus !== "inherit" || tempHome) Object.assign(this.#env, runtimeVariables(this.runtimeFolder));
      if (tempHome) Object.assign(this.#env, homeVariables(this.#resources.use(RuntimeFolder.private()).path));
      const address =
        this.dbus === "inherit" ? sessionBusOf(process.env) : this.dbus === "none" ? NO_BUS : this.bus.address;
      if (address) this.#env.DBUS_SESSION_BUS_ADDRESS = address;
    } catch (error) {
      this.#resources.dispose();
      throw error;
    }
  }

  /** A folder for sockets that is this session's alone, made at first use. */
  get runtimeFolder(): string {
    this.#runtimeFolder ??= this.#resources.use(RuntimeFolder.private()).path;
    return this.#runtimeFolder;
  }

  /** The session's own bus, made at first use, whether or not it is the programs' session bus. Throws without dbus-daemon. */
  get bus(): PrivateBus {
    this.#bus ??= new (privateBus())(this.runtimeFolder, this.#context);
    return this.#bus;
  }

  /** The variables for a program that is to connect to `listener`. */
  envFor(listener: Listener | null): Environment {
    const folder = this.#env.XDG_RUNTIME_DIR;
    if (!listener || !folder) return { ...listener?.env, ...this.#env };
    // The socket stays where others look for it, and has the same name in the programs' folder.
    const link = `${folder}/${basename(listener.path)}`;
    const fits = !canAccess(link) && Buffer.byteLength(link) <= MAX_SOCKET_PATH;
    if (!fits) return { ...this.#env, WAYLAND_DISPLAY: listener.path };
    nodeFs().symlinkSync(listener.path, link);
    return { ...this.#env, WAYLAND_DISPLAY: listener.name.includes("/") ? link : listener.name };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    using _resources = this.#resources;
    await this.#bus?.[Symbol.asyncDispose]();
  }

  #chooseBus(): BusMode {
    const address = sessionBusOf(process.env);
    if (!address) return "inherit";
    if (!hasDesktopBus(process.env)) {
      const claim = claimBus(address);
      if (this.#resources.use(claim)) return "inherit";
      this.#context.warn(
        "another session is using the session bus, so this one stays off it; --dbus inherit shares it",
      );
    }
    return privateBus().isAvailable ? "private" : "none";
  }
}

function privateBus(): typeof PrivateBus {
  return (require("../dbus/private-bus") as typeof import("../dbus/private-bus")).PrivateBus;
}

/**
 * Null if another session has the bus: a program started there a second time would open its window in that session.
 * The claim is an abstract socket, which the kernel gives up however this process ends.
 */
function claimBus(address: string): Fd | null {
  const name = socketAddress(`\0wltk-bus-${Bun.hash(address.replace(/,guid=\w+/, ""))}`);
  using socket = createSocket();
  const isTaken = libc.bind(socket.number, name, name.length) < 0 && lastErrno() === Errno.EADDRINUSE;
  return isTaken ? null : new Fd(socket.take());
}

/** The user's runtime folder holds the desktop's buses and sockets. Of these, sound alone is still to be found. */
function runtimeVariables(folder: string): Environment {
  const { XDG_RUNTIME_DIR: own, PULSE_RUNTIME_PATH, PIPEWIRE_RUNTIME_DIR } = process.env;
  return {
    XDG_RUNTIME_DIR: folder,
    ...(own && canAccess(`${own}/pulse`) && { PULSE_RUNTIME_PATH: PULSE_RUNTIME_PATH ?? `${own}/pulse` }),
    ...(own && canAccess(`${own}/pipewire-0`) && { PIPEWIRE_RUNTIME_DIR: PIPEWIRE_RUNTIME_DIR ?? own }),
  };
}

function homeVariables(home: string): Environment {
  // Not every program makes these, or knows where they are by default.
  const folders = { CONFIG: ".config", CACHE: ".cache", DATA: ".local/share", STATE: ".local/state" };
  const env: Record<string, string> = { HOME: home };
  for (const [kind, path] of Object.entries(folders)) {
    nodeFs().mkdirSync(`${home}/${path}`, { recursive: true });
    env[`XDG_${kind}_HOME`] = `${home}/${path}`;
  }
  return env;
}
