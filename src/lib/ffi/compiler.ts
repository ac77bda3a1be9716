import { cc, type FFIFunction } from "bun:ffi";
import { readFileSync, writeSync } from "node:fs";
import { isOwnCommand, isOwnExecutable, packagePath } from "../base/installation";
import { Fd } from "./fd";
import { check, cString, LIBC_PACKAGES, libc } from "./libc";
import { sharedLibrary } from "./library";

const MFD_CLOEXEC = 1;

const variables = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  setenv: [["ptr", "ptr", "i32"], "i32"],
  unsetenv: [["ptr"], "i32"],
});

/** Builds a C file of `native/` in memory. */
export function compile(file: string, symbols: Record<string, FFIFunction>): Record<string, unknown> {
  const path = packagePath(`native/${file}`);
  using copy = isOwnExecutable() ? copyOut(path) : undefined;
  using _ = withoutHeaders();
  return cc({ source: copy ? `/proc/self/fd/${copy.number}` : path, flags: ["-nostdlib"], symbols }).symbols;
}

/** The compiler cannot open a file inside the executable. */
function copyOut(path: string): Fd {
  const copy = new Fd(check(libc.memfd_create(cString("wltk-native"), MFD_CLOEXEC), "create a file in memory"));
  writeSync(copy.number, readFileSync(path));
  return copy;
}

/**
 * The compiler unpacks its headers into the temporary folder, and leaves them there. Ours need none, but Bun tries only
 * once, and a program that uses the library may have C of its own.
 */
function withoutHeaders(): Disposable | undefined {
  if (process.env.BUN_TMPDIR !== undefined || !isOwnCommand()) return undefined;
  variables.setenv(cString("BUN_TMPDIR"), cString("/dev/null"), 1);
  return { [Symbol.dispose]: () => void variables.unsetenv(cString("BUN_TMPDIR")) };
}
