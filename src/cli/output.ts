import type { ConsolaInstance } from "consola/core";
import { messageOf, WltkError } from "../lib/base/errors";

/** Thrown when the reader of a pipe has gone, which ends a command quietly. */
export class ClosedPipe extends Error {}

/** Writes everything before it returns, so that exiting loses nothing. */
export function writeAll(fd: number, content: string | Uint8Array, name = "the output"): void {
  const { describeErrno, Errno, lastErrno, libc } = system();
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    const count = libc.write(fd, bytes.subarray(written), bytes.length - written);
    const errno = lastErrno();
    if (count >= 0) written += count;
    else if (errno === Errno.EPIPE) throw new ClosedPipe();
    // Another process has made the shared descriptor non-blocking.
    else if (errno === Errno.EAGAIN) Bun.sleepSync(1);
    else if (errno !== Errno.EINTR) throw new WltkError("write", `cannot write ${name}: ${describeErrno(errno)}`);
  }
}

/** A result, on standard output. */
export function print(line: string): void {
  writeAll(1, `${line}\n`);
}

type Verbosity = "quiet" | "normal" | "verbose";

const ERASE_LINE = "\r\x1b[K";
const PROGRESS_INTERVAL = 100;

let verbosity: Verbosity = "normal";
let consola: ConsolaInstance | undefined;
let showsProgress = false;

export function setVerbosity(chosen: Verbosity): void {
  verbosity = chosen;
  consola = undefined;
}

/** Why something failed. Even --quiet shows it. */
export function logError(error: unknown): void {
  logger().error(process.env.WLTK_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error));
}

/** Trouble that the command carries on after. */
export function warn(message: string): void {
  logger().warn(message);
}

/** What a person has to know, such as that a dialog is waiting. */
export function info(message: string): void {
  logger().info(message);
}

/** What is being done, for --verbose. */
export function debug(message: string): void {
  if (verbosity === "verbose") logger().debug(message);
}

/** Keeps a line about long work up to date on a terminal, until it is disposed of. Short work shows none. */
export function showProgress(describe: () => string): Disposable & { update(): void } {
  let next = isTerminal(2) && process.env.TERM !== "dumb" ? performance.now() + 3 * PROGRESS_INTERVAL : Infinity;
  return {
    update() {
      if (performance.now() < next) return;
      next = performance.now() + PROGRESS_INTERVAL;
      logger().start(describe());
    },
    [Symbol.dispose]() {
      next = Infinity;
      if (showsProgress) writeDiagnostic("", false);
    },
  };
}

/** Loaded at the first diagnostic, which most runs never have. */
function logger(): ConsolaInstance {
  const { createConsola, LogLevels }: typeof import("consola/core") = require("consola/core");
  consola ??= createConsola({
    level: { quiet: LogLevels.error, normal: LogLevels.info, verbose: LogLevels.debug }[verbosity],
    // Repeats would be held back until a timer, which an exit does not wait for.
    throttle: 0,
    reporters: [{ log: ({ type, args }) => writeDiagnostic(`wltk: ${args.join(" ")}`, type === "start") }],
  });
  return consola;
}

/** A line of progress gives way to whatever comes next. A diagnostic that cannot be written is dropped. */
function writeDiagnostic(line: string, isProgress: boolean): void {
  const text = (showsProgress ? ERASE_LINE : "") + line + (line && !isProgress ? "\n" : "");
  showsProgress = isProgress;
  try {
    writeAll(2, text);
  } catch (error) {
    // libc cannot be called, which is likely what the line says.
    if (error instanceof WltkError && error.code !== "write") console.error(line);
  }
}

/** Whether text for this descriptor may be coloured. */
export function wantsColor(fd: number): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(fd);
}

export function isTerminal(fd: number): boolean {
  return system().libc.isatty(fd) === 1;
}

/** node:fs and node:tty are slow to load. libc is opened late, so that a failure to open it can be told. */
function system(): typeof import("../lib/ffi/libc") {
  return require("../lib/ffi/libc");
}
