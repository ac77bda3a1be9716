import { writeSync } from "node:fs";
import { causeOf, WltkError } from "../lib/base/errors";

/** Thrown when the reader of a pipe has gone, which ends a command quietly. */
export class ClosedPipe extends Error {}

/** Writes everything before it returns, so that exiting loses nothing. */
export function writeAll(fd: number, content: string | Uint8Array, name = "the output"): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") throw new ClosedPipe();
      if (code !== "EAGAIN") throw new WltkError("write", `cannot write ${name}: ${causeOf(error)}`);
      // Another process has made the shared descriptor non-blocking.
      Bun.sleepSync(1);
    }
  }
}

/** A result, on standard output. */
export function print(line: string): void {
  writeAll(1, `${line}\n`);
}

/** A diagnostic, on standard error. One that cannot be written is dropped. */
export function warn(message: string): void {
  try {
    writeAll(2, `wltk: ${message}\n`);
  } catch {}
}

/** Whether text for this descriptor may be coloured. */
export function wantsColor(fd: number): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(fd);
}

/** Asks libc, since node:tty loads all of Node's streams. */
export function isTerminal(fd: number): boolean {
  const { libc }: typeof import("../lib/ffi/libc") = require("../lib/ffi/libc");
  return libc.isatty(fd) === 1;
}
