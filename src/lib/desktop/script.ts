import { messageOf, UsageError } from "../base/errors";
import { detectEncoding, escapeControls } from "../base/text";
import { type Action, takeAction } from "./actions";

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", e: "\x1b", '"': '"', "\\": "\\" };

/** Reads a file with one action a line. `name` is for errors, which also give the line. */
export function parseScript(file: Uint8Array, name: string): Action[] {
  const encoding = detectEncoding(file);
  const isWellEncoded = decodesCleanly(file, encoding);
  const lines = new TextDecoder(encoding as Bun.Encoding).decode(file).split(/\r\n?|\n/);
  return lines.flatMap((written, index) => {
    const line = written.trim();
    if (line === "" || line.startsWith("#")) return [];
    try {
      if (!isWellEncoded && line.includes("\ufffd"))
        throw new UsageError("this is not Unicode; save the file as UTF-8");
      return parseLine(line);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${name}, line ${index + 1}: ${messageOf(error)}`) : error;
    }
  });
}

function decodesCleanly(file: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding as Bun.Encoding, { fatal: true }).decode(file);
    return true;
  } catch {
    return false;
  }
}

function parseLine(line: string): Action {
  const [, verb = "", rest = ""] = /^(\S+)\s*(.*)$/s.exec(line) ?? [];
  const words = [verb, ...operandsOf(verb.toLowerCase(), rest)];
  const action = takeAction(words);
  if (words.length > 0)
    throw new UsageError(`unexpected "${escapeControls(words.join(" "))}"; write one action a line`);
  return action;
}

function operandsOf(verb: string, rest: string): string[] {
  if (rest === "") return [];
  if (verb === "type" || verb === "paste")
    return [/^["']/.test(rest) ? unquote(rest) : rest.replace(/\s+#(\s.*)?$/s, "")];
  // `key #` presses that key.
  const bare = rest.replace(verb.startsWith("key") ? /\s+#.*/s : /(^|\s+)#.*/s, "");
  const words = bare.replace(verb.startsWith("key") ? /\s*(\+)\s*/g : /\s*(,)\s*/g, "$1").split(/\s+/);
  return words.filter(Boolean).map((word) => /^(["'])(.+)\1$/s.exec(word)?.[2] ?? word);
}

/** Single quotes keep everything as it is; double quotes have backslash escapes. */
function unquote(text: string): string {
  const [, literal, escaped] = /^(?:'([^']*)'|"((?:[^"\\]|\\.)*)")\s*(?:#.*)?$/s.exec(text) ?? [];
  if (literal !== undefined) return literal;
  if (escaped === undefined) throw new UsageError(`a text that starts with ${text[0]} must end with it`);
  return escaped.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (sequence, hex: string | undefined, letter: string) => {
    const character = hex ? String.fromCharCode(Number.parseInt(hex, 16)) : ESCAPES[letter];
    if (character === undefined) throw new UsageError(`unknown escape ${sequence}; write \\\\ for a backslash`);
    return character;
  });
}
