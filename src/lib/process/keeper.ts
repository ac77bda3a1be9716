// Which processes are a program's is left to the kernel: each program runs beneath a keeper, a child subreaper that
// native/keeper.c describes. This process stays as it was, so any number of programs and threads can share it.

import { ptr } from "bun:ffi";
import type { Fd } from "../ffi/fd";
import { readLatin1 } from "../ffi/files";
import { allocate, cString, Errno, lastErrno, libc, libcAddress, offsetPointer, SystemError } from "../ffi/libc";
import { nativeModule, type Pointer } from "../ffi/library";
import { createSocketPair } from "../ffi/socket";
import { FdWatch } from "../ffi/watcher";
import { watchdogPipe } from "./watchdog";

const native = nativeModule("keeper.c", {
  keeper_link: [["ptr", "ptr", "ptr"], "void"],
  keeper_start: [["ptr", "ptr", "ptr", "ptr", "ptr", "ptr", "ptr", "ptr"], "i32"],
});

/** All that a new process starts with. */
export interface Launch {
  file: Uint8Array;
  argv: readonly Uint8Array[];
  /** Each is NAME=VALUE. */
  env: readonly Uint8Array[];
  cwd: string | undefined;
  /** For each of its descriptors, ours that it is a copy of. */
  descriptors: ReadonlyMap<number, number>;
  detached: boolean;
  /** Whether the signals that we ignore or block stay so. */
  keepsSignals: boolean;
  /** Its soft limit on open files, in place of ours. */
  openFiles: number | undefined;
}

const [RELEASE, KILL_ALL, SYNC] = [0, -1, -2];
const STATUS_WHEN_KILLED = 128 + 9;
const STACK_BYTES = 16_384;
/** More than libc keeps on either side of its thread pointer, leaving aside the variables of each library. */
const THREAD_BLOCK_BYTES = 8192;
const HIGHEST_PID = 2 ** 22;

const living = new Set<Keeper>();
let pidLimit: number | undefined;

/** Our end of a keeper and its program. It keeps the event loop alive until they and all beneath them have ended. */
export class Keeper {
  readonly pid: number;
  /** The program's id. */
  readonly program: number;
  readonly #status = Promise.withResolvers<number>();
  readonly #ended = Promise.withResolvers<void>();
  readonly #syncs: (() => void)[] = [];
  readonly #control: Fd;
  readonly #memory: Pointer;
  #watch: FdWatch | undefined;

  /** Throws a SystemError if the program cannot run. */
  constructor(launch: Launch) {
    if (pidLimit === undefined) {
      native.keeper_link(libcAddress("syscall"), libcAddress("clone"), libcAddress("__errno_location"));
      pidLimit = Number(readLatin1("/proc/sys/kernel/pid_max")) || HIGHEST_PID;
    }
    const strings = [terminated(launch.file), stringArray(launch.argv), stringArray(launch.env)] as const;
    const cwd = launch.cwd === undefined ? null : cString(launch.cwd);
    const [control, keepersEnd] = createSocketPair();
    // libc finds errno at a fixed distance from the thread pointer: below it on x86-64, above it on arm64.
    const distance = Math.abs((libc.__errno_location() as number) - (libc.pthread_self() as number));
    const reach = Math.ceil(distance / 64) * 64 + THREAD_BLOCK_BYTES;
    this.#control = control;
    this.#memory = allocate(STACK_BYTES + 2 * reach);
    const stack = offsetPointer(this.#memory, STACK_BYTES);
    const settings = settingsOf(launch, keepersEnd.take(), control.number, pidLimit);
    const report = Int32Array.of(-Errno.EINTR, 0);
    this.pid = native.keeper_start(...strings, cwd, settings, stack, offsetPointer(stack, reach), report);
    this.program = this.pid < 0 ? this.pid : (report[0] as number);
    if (living.add(this).size === 1) process.prependListener("exit", Keeper.#endAll);
    try {
      if (this.program < 0) throw new SystemError("start a program", -this.program);
      this.#watch = new FdWatch(control.number, () => this.#read());
    } catch (error) {
      this.#finish();
      throw error;
    }
  }

  /** Resolves with the program's exit status, or 128+N for signal N. */
  get status(): Promise<number> {
    return this.#status.promise;
  }

  /** Resolves once nothing is left beneath it. */
  get ended(): Promise<void> {
    return this.#ended.promise;
  }

  get hasEnded(): boolean {
    return !living.has(this);
  }

  /** Signals the program, unless it has ended. */
  signal(number: number): void {
    if (number > 0) this.#send(number);
  }

  /** Resolves once the signals given so far have been sent, or the keeper has ended. */
  sync(): Promise<void> {
    this.#send(SYNC);
    return Promise.race([this.ended, new Promise<void>((resolve) => this.#syncs.push(resolve))]);
  }

  /** Kills all that is left. It gives up on a process that it may not signal, or that is stuck in the kernel. */
  killAll(): Promise<void> {
    this.#send(KILL_ALL);
    return this.ended;
  }

  /** Ends the keeper. What the program has left behind runs on. */
  release(): void {
    this.#send(RELEASE);
    this.#finish();
  }

  static #endAll(): void {
    for (const keeper of living) keeper.#send(KILL_ALL);
    for (const keeper of living) keeper.#finish();
  }

  #send(order: number): void {
    if (!this.hasEnded) libc.write(this.#control.number, Int32Array.of(order), 4);
  }

  #read(): void {
    const message = new Int32Array(2);
    const length = libc.read(this.#control.number, message, message.byteLength);
    if (length < 0 && lastErrno() === Errno.EINTR) return;
    const [status, anyLeft] = message;
    if (status === SYNC) this.#syncs.shift()?.();
    else if (length > 0) this.#status.resolve(status as number);
    if (!anyLeft) this.#finish();
  }

  /** The keeper takes the end of its socket as the order to kill all. Its stack is freed only once it has gone. */
  #finish(): void {
    if (!living.delete(this)) return;
    if (living.size === 0) process.off("exit", Keeper.#endAll);
    this.#watch?.destroy();
    this.#control.close();
    while (this.pid > 0 && libc.waitpid(this.pid, null, 0) < 0 && lastErrno() === Errno.EINTR);
    libc.free(this.#memory);
    // Without a report, somebody has killed the keeper, and the kernel then kills the program.
    this.#status.resolve(STATUS_WHEN_KILLED);
    this.#ended.resolve();
  }
}

/** The C side's `struct settings`. */
function settingsOf(launch: Launch, keepersEnd: number, ourEnd: number, pidLimit: number): Int32Array {
  const pairs = [...launch.descriptors].map(([target, source]) => [source, target] as const);
  const firstSpare = Math.max(2, ...pairs.map(([source, target]) => (source === target ? 0 : target))) + 1;
  return Int32Array.of(
    ...[keepersEnd, ourEnd, watchdogPipe()?.number ?? -1],
    ...[Number(launch.detached), Number(launch.keepsSignals), launch.openFiles ?? 0, pidLimit],
    ...[firstSpare, pairs.length, ...pairs.flat()],
  );
}

function terminated(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([bytes], bytes.length + 1);
}

/** A null-terminated array of pointers, followed by the strings that they point to. */
function stringArray(strings: readonly Uint8Array[]): Uint8Array {
  let offset = (strings.length + 1) * 8;
  const buffer = new ArrayBuffer(strings.reduce((sum, { length }) => sum + length + 1, offset));
  const [bytes, table] = [new Uint8Array(buffer), new BigUint64Array(buffer, 0, strings.length)];
  const base = ptr(bytes);
  for (const [index, string] of strings.entries()) {
    table[index] = BigInt(base + offset);
    bytes.set(string, offset);
    offset += string.length + 1;
  }
  return bytes;
}
