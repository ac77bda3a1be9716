import { causeOf, WltkError } from "../lib/base/errors";

/** All of a file, or of standard input for `-`. */
export async function readInput(path: string): Promise<Uint8Array> {
  try {
    return await (path === "-" ? Bun.stdin.bytes() : require("node:fs/promises").readFile(path));
  } catch (cause) {
    throw new WltkError("read", `cannot read ${inputName(path)}: ${causeOf(cause)}`, { cause });
  }
}

export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}
