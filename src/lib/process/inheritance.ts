// A program under a command gets what it would under env(1). Bun has changed some of that before any of our code runs.

import { UsageError } from "../base/errors";
import { bytesAt, libc, libcAddress, readPointer } from "../ffi/libc";
import type { Environment } from "./display-address";
import { descriptorTarget, listProc, readProc } from "./procfs";

/** What this process was started with, apart from its arguments and variables. */
export interface Inheritance {
  /** Those beyond the standard three. */
  readonly descriptors: readonly number[];
  /** The soft limit on open files, which Bun raises to the hard one. Only the launcher script can tell. */
  readonly openFiles: number | undefined;
}

/** What Bun has open. It also marks all that it inherits as close-on-exec, so that flag tells nothing. */
const BUNS_OWN = /^anon_inode:\[(eventpoll|eventfd|timerfd)\]|^\/proc\/\d+\/statm$/;
/** What each byte that is not UTF-8 has become in a string. */
const REPLACEMENT = "\ufffd";
const F_SETFD = 2;

let noted: Inheritance | undefined;

/** The first call has to come before this process opens anything. Later ones give the same. */
export function ownInheritance(): Inheritance {
  const { WAYLAND_SOCKET, WLTK_OPEN_FILES } = process.env;
  delete process.env.WLTK_OPEN_FILES;
  noted ??= {
    // WAYLAND_SOCKET leads to the desktop.
    descriptors: inheritedDescriptors().filter((fd) => fd !== Number(WAYLAND_SOCKET)),
    openFiles: Number(WLTK_OPEN_FILES) || undefined,
  };
  return noted;
}

/** For a process that is about to run itself again, and has opened nothing yet. */
export function keepDescriptorsAcrossExec(): void {
  for (const fd of inheritedDescriptors()) libc.fcntl(fd, F_SETFD, 0);
}

function inheritedDescriptors(): number[] {
  return listProc("self/fd").filter((fd) => fd > 2 && isInherited(fd));
}

function isInherited(fd: number): boolean {
  const target = descriptorTarget("self", fd);
  // The one that listed them has been closed.
  return target !== "" && !BUNS_OWN.test(target);
}

/** A program's arguments. Where they are the last of our own, they keep the bytes that are not UTF-8. */
export function argumentBytes(argv: readonly string[]): Uint8Array[] {
  const isLossy = argv.some((word) => String(word).includes(REPLACEMENT));
  const own = isLossy ? readProc("self", "cmdline").split("\0").slice(0, -1).slice(-argv.length) : [];
  return argv.map((word, index) => {
    const original = Buffer.from(own[index] ?? "", "latin1");
    return isLossy && looksAlike(original, word) ? original : encode(word);
  });
}

/** Each variable as NAME=VALUE. One that is as we got it keeps the bytes that are not UTF-8. */
export function variableBytes(env: Environment): Uint8Array[] {
  return Object.entries(env).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const entry = `${name}=${value}`;
    return (entry.includes(REPLACEMENT) && ownVariables().find((bytes) => looksAlike(bytes, entry))) || encode(entry);
  });
}

function ownVariables(): Buffer[] {
  const list = readPointer(libcAddress("environ"));
  const entries: Buffer[] = [];
  for (let entry = list && readPointer(list); list && entry; entry = readPointer(list, entries.length * 8)) {
    entries.push(Buffer.from(bytesAt(entry, libc.strlen(entry))));
  }
  return entries;
}

/** Decoders differ in how many replacements they put for a run of bad bytes. */
function looksAlike(bytes: Buffer, text: string): boolean {
  const squeeze = (decoded: string): string => decoded.replace(/\ufffd+/g, REPLACEMENT);
  return squeeze(bytes.toString()) === squeeze(text);
}

function encode(text: string): Buffer {
  const bytes = Buffer.from(String(text));
  if (bytes.includes(0)) throw new UsageError(`a program cannot be given a null character: ${JSON.stringify(text)}`);
  return bytes;
}
