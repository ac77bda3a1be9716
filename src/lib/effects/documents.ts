// The files that users write: the config, and a package's metadata and script.

import { isUtf8 } from "node:buffer";
import { messageOf, UsageError } from "../base/errors";
import { detectEncoding, escapeControls } from "../base/text";

/** Decodes UTF-8 or UTF-16, with any line endings. */
export function decodeText(file: Uint8Array): string {
  const decoder = new TextDecoder(detectEncoding(file) as Bun.Encoding);
  const text = decoder.decode(file).replace(/\r\n?/g, "\n");
  const bad = decoder.encoding === "utf-8" && !isUtf8(file) ? text.indexOf("\ufffd") : -1;
  if (bad < 0) return text;
  throw new UsageError(`line ${text.slice(0, bad).split("\n").length} is not Unicode; save the file as UTF-8`);
}

/** Parses a file with one of Bun's parsers, and adds the line that their errors lack. */
export function parseDocument(file: Uint8Array, parse: (text: string) => unknown): unknown {
  const text = decodeText(file);
  try {
    return parse(text);
  } catch (error) {
    const reason = messageOf(error);
    const lines = text.split("\n");
    const line = firstLineThat(lines, (start) => failureOf(() => parse(start)) === reason);
    // Text from a web page or a word processor has these, and the parsers name only their first byte.
    const hint = /[\u00a0\u2018-\u201d]/.test(lines[line - 1] ?? "")
      ? "; retype its no-break spaces or curly quotes"
      : "";
    throw new UsageError(`line ${line}: ${escapeControls(reason.replace(/^\w+ Parse error: /, ""))}${hint}`);
  }
}

/** The fewest lines from the top for which `fails` holds. */
function firstLineThat(lines: readonly string[], fails: (start: string) => boolean): number {
  let [low, high] = [1, lines.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (fails(`${lines.slice(0, middle).join("\n")}\n`)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The message that `attempt` throws, or null. */
export function failureOf(attempt: () => unknown): string | null {
  try {
    attempt();
    return null;
  } catch (error) {
    return messageOf(error);
  }
}
