// Bun wakes every second to collect garbage, unless a variable that it reads as it starts says otherwise. bin/wltk
// sets that variable, and hands over a copy of the environment from before any change.

import { ptr } from "bun:ffi";
import { cString, LIBC_PACKAGES } from "../lib/ffi/libc";
import { sharedLibrary } from "../lib/ffi/library";
import { keepDescriptorsAcrossExec } from "../lib/process/inheritance";
import { readProc } from "../lib/process/procfs";

const COPY = "WLTK_ENVIRON";
/** This one is for whoever starts a program, who removes it. */
const OPEN_FILES = "WLTK_OPEN_FILES";
const NO_TIMER = "BUN_GC_TIMER_DISABLE";
const LAUNCHER_VARIABLES = [COPY, NO_TIMER, "MIMALLOC_ALLOW_THP", "MIMALLOC_PURGE_HOLES"];
/** Linux takes no longer variable. */
const LONGEST_COPY = 131_000;

const libc = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  setenv: [["ptr", "ptr", "i32"], "i32"],
  unsetenv: [["ptr"], "i32"],
  execv: [["ptr", "ptr"], "i32"],
});

/** Undoes what bin/wltk and its shell changed, for libc and for `process.env`. */
export function restoreEnvironment(copy: string): void {
  const current = parse(readProc("self", "environ"));
  const original = copy ? parse(Buffer.from(copy, "base64").toString("latin1")) : new Map(current);
  for (const name of copy ? [COPY] : LAUNCHER_VARIABLES) original.delete(name);
  for (const name of new Set([...LAUNCHER_VARIABLES, ...current.keys()])) {
    if (original.has(name) || name === OPEN_FILES) continue;
    libc.unsetenv(bytesOf(name));
    delete process.env[textOf(name)];
  }
  for (const [name, value] of original) {
    if (current.get(name) === value) continue;
    libc.setenv(bytesOf(name), bytesOf(value), 1);
    process.env[textOf(name)] = textOf(value);
  }
}

/** For a command that may idle and was not started by bin/wltk. It returns only if that cannot be done, or need not. */
export function restartWithoutTimer(): void {
  const words = readProc("self", "cmdline").split("\0").slice(0, -1).map(bytesOf);
  const copy = Buffer.from(readProc("self", "environ"), "latin1").toString("base64");
  if (process.env[NO_TIMER] !== undefined || words.length === 0 || copy.length > LONGEST_COPY) return;
  libc.setenv(cString(COPY), cString(copy), 1);
  libc.setenv(cString(NO_TIMER), cString("1"), 1);
  keepDescriptorsAcrossExec();
  libc.execv(cString(process.execPath), BigUint64Array.from([...words.map((word) => BigInt(ptr(word))), 0n]));
  for (const name of [COPY, NO_TIMER]) libc.unsetenv(cString(name));
}

/** A character stands for a byte in these strings, since a variable need not be UTF-8. */
function parse(environ: string): Map<string, string> {
  const entries = environ.split("\0").map((entry) => /^([^=]+)=(.*)$/s.exec(entry));
  return new Map(entries.flatMap((entry) => (entry ? [[entry[1] as string, entry[2] as string]] : [])));
}

function bytesOf(raw: string): Uint8Array {
  return Buffer.from(`${raw}\0`, "latin1");
}

function textOf(raw: string): string {
  return Buffer.from(raw, "latin1").toString();
}
