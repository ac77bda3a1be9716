import { readdirSync, readFileSync } from "node:fs";
import { run } from "./run";

/** The colour at a point of a compositor's screen as grim sees it, such as `cc3333`. */
export async function colorAt(env, x, y) {
  const { bytes, status, stderr } = await run(["grim", "-t", "ppm", "-s", "1", "-g", `${x},${y} 1x1`, "-"], { env });
  if (status !== 0) throw new Error(`grim: ${stderr}`);
  return bytes.slice(-3).toHex();
}

/** Whether a process exists and is no zombie. */
export function isAlive(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export function childrenOf(pid) {
  return readdirSync(`/proc/${pid}/task`)
    .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "))
    .filter(Boolean)
    .map(Number);
}

/** The error that `action` throws or rejects with. */
export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("it did not fail");
}

/** Reads a stream a line at a time: each call resolves with the next, or with undefined at the end. */
export function lineReader(stream) {
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  return async () => {
    while (!text.includes("\n")) {
      const { value, done } = await reader.read();
      if (done) return undefined;
      text += value;
    }
    const line = text.slice(0, text.indexOf("\n"));
    text = text.slice(line.length + 1);
    return line.trimEnd();
  };
}
