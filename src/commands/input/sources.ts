// The files and pipes that actions and their texts come from.

import { inputName, readInput } from "../../cli/input-file";
import { messageOf, UsageError } from "../../lib/base/errors";
import { detectEncoding } from "../../lib/base/text";
import type { Step } from "../../lib/desktop/actions";
import type { Desktop } from "../../lib/desktop/driver";
import { ScriptReader } from "../../lib/desktop/script";
import { nodeFs } from "../../lib/ffi/files";
import { keysymsOfText } from "../../lib/keymap/keysyms";

/** A step whose file has been read. */
export type ReadyStep = Exclude<Step, { verb: "typefile" }>;

/** Whether more may yet be written to standard input. A file is checked whole before anything is sent. */
export function isStreamed(): boolean {
  const input = nodeFs().fstatSync(0);
  return input.isFIFO() || input.isSocket() || input.isCharacterDevice();
}

/** The steps on standard input, as many at a time as have arrived. It fails if the desktop ends meanwhile. */
export async function* streamScript(desktop: Desktop): AsyncGenerator<ReadyStep[]> {
  const [script, input] = [new ScriptReader(inputName("-")), Bun.stdin.stream().getReader()];
  for (let isOver = false; !isOver; ) {
    const { value = new Uint8Array(), done } = await desktop.wait(input.read(), "the next action", Infinity);
    isOver = done;
    yield await readFiles(script.read(value, done), { isInputTaken: true });
  }
}

/** Turns each `typefile` into a `type`. */
export async function readFiles(steps: readonly Step[], { isInputTaken = false }): Promise<ReadyStep[]> {
  const readers = steps.filter((step) => step.verb === "typefile" && step.path === "-");
  if (readers.length + Number(isInputTaken) > 1) throw new UsageError("standard input can be read only once");
  const ready: ReadyStep[] = [];
  for (const step of steps)
    ready.push(step.verb === "typefile" ? { verb: "type", text: await readText(step.path) } : step);
  return ready;
}

async function readText(path: string): Promise<string> {
  const bytes = await readInput(path);
  try {
    const text = new TextDecoder(detectEncoding(bytes) as Bun.Encoding, { fatal: true }).decode(bytes);
    keysymsOfText(text);
    return text;
  } catch (error) {
    const problem = error instanceof UsageError ? messageOf(error) : "this is not Unicode; save the file as UTF-8";
    throw new UsageError(`${inputName(path)}: ${problem}`);
  }
}
