import { accessSync, closeSync, constants, existsSync, openSync } from "node:fs";
import { WltkError } from "../../base/errors";
import { withTimeout } from "../../base/time";
import { drm } from "../../ffi/drm";
import { Fd } from "../../ffi/fd";
import { allocate, check, cString, libc, readString, viewAt, writePointer } from "../../ffi/libc";
import { callback, type Pointer } from "../../ffi/library";
import { libseat } from "../../ffi/seat";
import { FdWatch } from "../../ffi/watcher";
import { Destroyable } from "../../server/index";
import type { BackendContext } from "../backend";

/** A daemon may let us in, and then never give us a turn. */
const ACTIVATION_MILLISECONDS = 5000;

/** An open device. Closing it gives it back to the session. */
export interface Device {
  readonly fd: number;
  close(): void;
}

/** For each session, whether it was enabled or disabled, in order. They are acted on once libseat has returned. */
const changes = new Map<number, boolean[]>();
let lastKey = 0;
const onEnable = callback([["ptr", "i64_fast"], "void"], (_, key) => changes.get(key)?.push(true));
const onDisable = callback([["ptr", "i64_fast"], "void"], (_, key) => changes.get(key)?.push(false));

/**
 * This process's turn at the console, through libseat. The daemon behind that opens devices for us, and puts the
 * console back in order when we go, however that happens.
 */
export class Session extends Destroyable<{ pause: []; resume: [] }> {
  /** False while another virtual terminal is shown. */
  active = false;
  readonly #seat: Pointer;
  readonly #context: BackendContext;
  readonly #key = ++lastKey;

  /** Resolves once it is this session's turn. It ends with the backend. */
  static async open(context: BackendContext): Promise<Session> {
    const session = new Session(context);
    context.onDestroy(() => session.destroy());
    const resumed = new Promise<void>((resolve) => session.once("resume", resolve));
    session.#dispatch();
    await withTimeout(resumed, ACTIVATION_MILLISECONDS, "the console").catch(() => {
      throw explainRefusal();
    });
    return session;
  }

  private constructor(context: BackendContext) {
    super();
    this.#context = context;
    const listener = functionTable(onEnable(), onDisable());
    changes.set(this.#key, []);
    this.onDestroy(() => {
      changes.delete(this.#key);
      libc.free(listener);
    });
    const seat = libseat.libseat_open_seat(listener, this.#key);
    if (!seat) {
      this.destroy();
      throw explainRefusal();
    }
    this.#seat = seat;
    this.onDestroy(() => libseat.libseat_close_seat(seat));
    this.watch(libseat.libseat_get_fd(seat), () => this.#dispatch()).destroyWith(this);
  }

  /** Such as `seat0`. */
  get seatName(): string {
    return readString(libseat.libseat_seat_name(this.#seat));
  }

  /** Opens a DRM or input device. */
  openDevice(path: string): Device {
    const result = new Int32Array(1);
    const id = check(libseat.libseat_open_device(this.#seat, cString(path), result), `open ${path}`);
    const file = new Fd(result[0] as number);
    const close = (): void => {
      if (!this.destroyed) libseat.libseat_close_device(this.#seat, id);
      file.close();
    };
    return { fd: file.number, close };
  }

  /** Shows another virtual terminal. */
  switchTo(terminal: number): void {
    libseat.libseat_switch_session(this.#seat, terminal);
  }

  /** Calls `read` whenever a device has news. An exception ends the backend. */
  watch(fd: number, read: () => void): FdWatch {
    return new FdWatch(fd, () => {
      try {
        read();
      } catch (error) {
        this.#context.end(error);
      }
    });
  }

  #dispatch(): void {
    if (libseat.libseat_dispatch(this.#seat, 0) < 0) {
      throw new WltkError("host-lost", "lost the console: seatd or logind has closed the connection");
    }
    for (const active of changes.get(this.#key)?.splice(0) ?? []) {
      this.active = active;
      this.emit(active ? "resume" : "pause");
      if (!active && !this.destroyed) libseat.libseat_disable_seat(this.#seat);
    }
  }
}

/** A C struct of function pointers, which the caller frees. */
export function functionTable(...functions: Pointer[]): Pointer {
  const table = allocate(functions.length * 8);
  for (const [index, pointer] of functions.entries())
    writePointer(viewAt(table, functions.length * 8), index * 8, pointer);
  return table;
}

export function heldByAnother(what: string): WltkError {
  const wayOut = "switch to a free console with Ctrl+Alt+F3 and log in there, or use --windowed";
  return new WltkError("device-busy", `another compositor holds ${what}; ${wayOut}`);
}

/** Looks before the console is taken: as root, libseat would take it from under another compositor. */
export function refuseIfHeld(card: string): void {
  if (!isAccessible(card)) return;
  const fd = openSync(card, "r+");
  try {
    // The first to open a card becomes its master.
    if (!drm.drmIsMaster(fd)) throw heldByAnother(card);
  } finally {
    closeSync(fd);
  }
}

/** libseat tries its daemons in turn, and does not tell why each refused. */
function explainRefusal(): WltkError {
  const { SEATD_SOCK: socket = "/run/seatd.sock", XDG_SEAT: logindSeat } = process.env;
  if (!existsSync("/dev/tty0")) {
    const wayOut = "pass /dev/tty0 and the others into the container, or give seatd SEATD_VTBOUND=0";
    return new WltkError("no-device", `there is no virtual console; ${wayOut}`);
  }
  if (isAccessible(socket) || logindSeat) return heldByAnother("this console, or it is not the one on show");
  const wayOut = existsSync(socket)
    ? `join the group that owns ${socket}, and log in again`
    : "log in on a text console, not over ssh; or, without logind, install and start seatd";
  return new WltkError("no-permission", `no permission to use the console's devices; ${wayOut}`);
}

function isAccessible(path: string): boolean {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
