import { messageOf, WltkError } from "../base/errors";
import { escapeControls } from "../base/text";
import type { Fd } from "../ffi/fd";
import { installHint } from "../ffi/library";
import { createSocketPair } from "../ffi/socket";
import { type Program, startProgram } from "../process/program";
import type { Client, Display } from "../server/index";
import { DisplayClaim } from "./display-claim";

const PACKAGES = { debian: "xwayland", fedora: "xorg-x11-server-Xwayland", arch: "xorg-xwayland" };
/** Xwayland's descriptors after the standard three. */
const [READY_FD, MANAGER_FD, FIRST_LISTEN_FD] = [3, 4, 5];
/** Every keymap draws this from the X server, and it would crowd out what matters. */
const KEYMAP_WARNINGS = /^The XKEYBOARD keymap compiler.*\n(>.*\n)*Errors from xkbcomp are not fatal.*\n/gm;
const [KEPT_CHARACTERS, SHOWN_LINES] = [4096, 12];

/** The Xwayland process, as a client of a display. */
export class XwaylandServer implements AsyncDisposable {
  readonly client: Client;
  /** Resolves with the window manager's socket, once the server answers on it. The receiver takes it. */
  readonly ready: Promise<Fd>;
  /** Whether it, or a program in a drag, has yet to act on what it was sent. Drivers hold their input back meanwhile. */
  isBehind = (): boolean => false;
  /** Whether X11 programs have yet to read keys that it has passed on. The keymap must not change meanwhile. */
  holdsKeys = (): boolean => false;
  readonly #resources = new DisposableStack();
  readonly #claim: DisplayClaim;
  readonly #program: Program;
  #output = "";

  constructor(display: Display) {
    using undo = new DisposableStack();
    this.#claim = undo.use(DisplayClaim.firstFree());
    const [ours, wayland] = createSocketPair();
    undo.use(wayland);
    this.client = undo.use(
      display.addClient(ours, { isBehind: () => this.isBehind(), holdsKeys: () => this.holdsKeys() }),
    );
    const [manager, managed] = createSocketPair();
    undo.use(manager);
    const ready = Promise.withResolvers<Fd>();
    this.ready = ready.promise;
    // It writes its display number and then a newline, and takes a failure to write either as fatal.
    this.#program = this.#spawn(wayland, managed, (bytes) => bytes.includes(0x0a) && ready.resolve(manager));
    this.#resources.use(undo.move());
  }

  /** What DISPLAY should be. */
  get name(): string {
    return this.#claim.name;
  }

  get exited(): Promise<number> {
    return this.#program.exited;
  }

  /** `problem`, followed by the last of what Xwayland has printed. */
  explain(problem: string): string {
    const lines = this.#output.split("\n").filter((line) => !/^(\(EE\))?\s*$/.test(line));
    const shown = lines.slice(-SHOWN_LINES).map((line) => `\n  ${escapeControls(line)}`);
    return shown.length > 0 ? `${problem}; its last output:${shown.join("")}` : problem;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    using _resources = this.#resources;
    await this.#program.stop();
  }

  #spawn(wayland: Fd, manager: Fd, onReady: (bytes: Uint8Array) => void): Program {
    const listening = this.#claim.sockets.map(({ number }) => number);
    const argv = [
      ...["Xwayland", this.name, "-rootless", "-noreset", "-shm", "-nolisten", "tcp"],
      ...["-displayfd", `${READY_FD}`, "-wm", `${MANAGER_FD}`],
      ...listening.flatMap((_, index) => ["-listenfd", `${FIRST_LISTEN_FD + index}`]),
    ];
    const keep = (bytes: Uint8Array): void => {
      this.#output = (this.#output + Buffer.from(bytes).toString())
        .replace(KEYMAP_WARNINGS, "")
        .slice(-KEPT_CHARACTERS);
    };
    try {
      // Detached, since a Ctrl-C that the program survives must not take its X server away.
      return startProgram(argv, {
        socket: wayland,
        stdio: ["ignore", keep, keep, onReady, manager.number, ...listening],
        env: { WAYLAND_DEBUG: undefined },
        detached: true,
      });
    } catch (cause) {
      throw new WltkError("xwayland", `${messageOf(cause)}; ${installHint(PACKAGES)}`, { cause });
    } finally {
      manager.close();
      this.#claim.closeSockets();
    }
  }
}
