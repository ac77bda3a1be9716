import { cc, dlopen, type FFIFunction } from "bun:ffi";
import { isOwnCommand, isOwnExecutable, machineCodeFolder, packagePath } from "../base/installation";
import { createSealedFile } from "./fd";
import { nodeFs } from "./files";
import { cString, LIBC_PACKAGES } from "./libc";
import { sharedLibrary } from "./library";

const variables = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  setenv: [["ptr", "ptr", "i32"], "i32"],
  unsetenv: [["ptr"], "i32"],
});

/** Builds a C file of `native/` in memory. Machine code may not do that, and comes with each file as a library. */
export function compile(file: string, symbols: Record<string, FFIFunction>): Record<string, unknown> {
  const built = machineCodeFolder();
  if (built) return dlopen(`${built}/${file}.so`, symbols).symbols;
  const path = packagePath(`native/${file}`);
  // The compiler cannot open a file inside the executable.
  using copy = isOwnExecutable() ? createSealedFile("wltk-native", nodeFs().readFileSync(path)) : undefined;
  using _ = withoutHeaders();
  return cc({ source: copy ? `/proc/self/fd/${copy.number}` : path, flags: ["-nostdlib"], symbols }).symbols;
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
