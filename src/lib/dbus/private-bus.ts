import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { messageOf, WltkError } from "../base/errors";
import { allDataFolders } from "../base/folders";
import { escapeControls } from "../base/text";
import type { Fd } from "../ffi/fd";
import { installHint } from "../ffi/library";
import { listenSocket } from "../ffi/socket";
import { FdWatch } from "../ffi/watcher";
import type { Environment } from "../process/display-address";
import { type Program, startProgram } from "../process/program";
import { shellQuote } from "../process/shell";
import { socketAddress } from "./address";

const PACKAGES = { debian: "dbus-daemon", fedora: "dbus-daemon", arch: "dbus" };

/**
 * The services of a desktop, which toolkits ask for as they start. With no desktop behind them they take seconds to
 * start or to fail, mount file systems, or ask for a password. A program does without one that is not on offer.
 */
const DESKTOP_SERVICES =
  /portal|^org\.gtk\.vfs\.|^org\.a11y\.|^org\.freedesktop\.(systemd1|secrets|Tracker|IBus)|keyring|kwallet|kded|Notifications|OnlineAccounts/i;

/** Takes the listening socket from descriptor 3, as under systemd, which has to be addressed to its process id. */
const DAEMON = 'LISTEN_PID=$$ LISTEN_FDS=1 exec dbus-daemon --nofork --nosyslog --config-file="$1"';
const KEPT_CHARACTERS = 1000;

/** What a bus needs from its session. */
export interface BusContext {
  /** The variables for the services that it starts, asked for when the daemon starts. */
  env(): Environment;
  /** Hears that the daemon has failed. */
  warn(message: string): void;
}

/**
 * A session bus of one's own. Its socket listens at once, and its daemon starts at the first connection, so a program
 * that uses no bus pays for none. Disposing of it ends the daemon and every service that this has started.
 */
export class PrivateBus implements AsyncDisposable {
  /** What DBUS_SESSION_BUS_ADDRESS should be. */
  readonly address: string;
  /** Its socket. */
  readonly path: string;
  readonly #folder: string;
  readonly #offers = new Map<string, readonly string[]>();
  readonly #started = Promise.withResolvers<void>();
  readonly #context: BusContext;
  readonly #socket: Fd;
  readonly #watch: FdWatch;
  #daemon: Program | undefined;
  #isDisposed = false;

  /** Whether this machine has the daemon. */
  static get isAvailable(): boolean {
    return Bun.which("dbus-daemon", { PATH: searchPath() }) !== null;
  }

  /** @param folder A private folder, which the caller removes afterwards. */
  constructor(folder: string, context: BusContext) {
    if (!PrivateBus.isAvailable) {
      throw new WltkError("missing-library", `a private bus needs dbus-daemon; ${installHint(PACKAGES)}`);
    }
    this.#folder = folder;
    this.#context = context;
    this.path = `${folder}/bus`;
    this.address = socketAddress(this.path);
    this.#socket = listenSocket(this.path);
    this.#watch = new FdWatch(this.#socket.number, () => this.start());
  }

  /** Resolves when the daemon has been started. */
  get started(): Promise<void> {
    return this.#started.promise;
  }

  /** Lets the daemon start a service on demand. Call it before the daemon starts. */
  offer(name: string, argv: readonly string[]): void {
    this.#offers.set(name, argv);
  }

  /** Starts the daemon, unless it runs. Call it before connecting from this process with a call that blocks. */
  start(): void {
    if (this.#watch.destroyed) return;
    this.#watch.destroy();
    // Once the daemon has gone, a client is then refused and not left waiting.
    using socket = this.#socket;
    const env = { ...this.#context.env(), PATH: searchPath(), DBUS_SESSION_BUS_ADDRESS: this.address };
    let output = "";
    const keep = (bytes: Uint8Array): void => {
      output = (output + Buffer.from(bytes).toString()).slice(-KEPT_CHARACTERS);
    };
    const report = (cause: string): void => {
      if (!this.#isDisposed) this.#context.warn(`the private bus has failed: ${escapeControls(cause.trim())}`);
    };
    try {
      const services = `${this.#folder}/bus-services`;
      writeServices(services, this.#offers, { ...process.env, ...env });
      const argv = ["/bin/sh", "-c", DAEMON, "wltk", writeConfig(this.#folder, services)];
      this.#daemon = startProgram(argv, { env, stdio: ["ignore", "ignore", keep, socket.number], detached: true });
      this.#daemon.exited.then((status) => report(`dbus-daemon exited with status ${status} ${output}`));
      this.#started.resolve();
    } catch (error) {
      report(messageOf(error));
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#isDisposed = true;
    this.#watch.destroy();
    this.#socket.close();
    await this.#daemon?.stop();
  }
}

function searchPath(): string {
  return process.env.PATH ?? "/usr/bin:/bin";
}

/** Returns the file's path. */
function writeConfig(folder: string, services: string): string {
  // Those of a session bus: without them the daemon has the strict limits of a system bus.
  const limits = Object.entries({
    max_incoming_bytes: 1e9,
    max_outgoing_bytes: 1e9,
    max_message_size: 1e9,
    max_incoming_unix_fds: 1e6,
    max_outgoing_unix_fds: 1e6,
    max_completed_connections: 1e5,
    max_connections_per_user: 1e5,
    max_names_per_connection: 5e4,
    max_match_rules_per_connection: 5e4,
    max_replies_per_connection: 5e4,
    auth_timeout: 240_000,
    service_start_timeout: 120_000,
  }).map(([name, value]) => `<limit name="${name}">${value}</limit>`);
  const config = `<busconfig>
    <type>session</type>
    <listen>systemd:</listen>
    <auth>EXTERNAL</auth>
    <servicedir>${Bun.escapeHTML(services)}</servicedir>
    <policy context="default">
      <allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/>
    </policy>
    ${limits.join("")}
  </busconfig>`;
  writeFileSync(`${folder}/bus.conf`, config);
  return `${folder}/bus.conf`;
}

/** Offers the services that a session bus would, such as gnome-terminal's server and dconf, less a desktop's own. */
function writeServices(target: string, offers: ReadonlyMap<string, readonly string[]>, env: Environment): void {
  mkdirSync(target);
  for (const [name, argv] of offers) {
    const command = argv.map(shellQuote).join(" ").replaceAll("\\", "\\\\").replaceAll("\n", "\\n");
    writeFileSync(`${target}/${name}.service`, `[D-BUS Service]\nName=${name}\nExec=${command}\n`);
  }
  const linked = new Set(filesIn(target));
  for (const root of allDataFolders(env)) {
    for (const name of filesIn(`${root}/dbus-1/services`)) {
      if (linked.has(name) || DESKTOP_SERVICES.test(name)) continue;
      symlinkSync(`${root}/dbus-1/services/${name}`, `${target}/${name}`);
      linked.add(name);
    }
  }
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
