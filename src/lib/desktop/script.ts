import { messageOf, UsageError } from "../base/errors";
import { detectEncoding, escapeControls } from "../base/text";
import { type Step, takeAction } from "./actions";

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", e: "\x1b", '"': '"', "\\": "\\" };

/** The words of a line that names a widget, whose name may be in quotes. */
const WORDS = /(?:[a-z]+=)?(?:"[^"]*"|'[^']*')(?!\S)|\S+/gi;

/** Reads a script, of one action a line, piece by piece as it arrives. Errors give its name and the line. */
export class ScriptReader {
  readonly #name: string;
  /** The second only tells whether the bytes are sound. */
  #decoders: [TextDecoder, TextDecoder] | undefined;
  #undecoded: Uint8Array = new Uint8Array();
  #isWellEncoded = true;
  #unfinished = "";
  #endsInReturn = false;
  #lineNumber = 0;

  constructor(name: string) {
    this.#name = name;
  }

  /** The steps of the lines that `bytes` complete. With `isLast`, the last line needs no ending. */
  read(bytes: Uint8Array, isLast: boolean): Step[] {
    const fresh = this.#decode(bytes, isLast);
    // The two halves of a CR LF may come apart.
    const text = this.#unfinished + (this.#endsInReturn ? fresh.replace(/^\n/, "") : fresh);
    if (fresh !== "") this.#endsInReturn = fresh.endsWith("\r");
    const lines = text.split(/\r\n?|\n/);
    this.#unfinished = isLast ? "" : (lines.pop() ?? "");
    return lines.flatMap((line) => this.#readLine(line.trim()));
  }

  #decode(fresh: Uint8Array, isLast: boolean): string {
    const bytes = Buffer.concat([this.#undecoded, fresh]);
    // It takes two bytes to tell the encoding.
    this.#undecoded = this.#decoders || isLast || bytes.length >= 2 ? new Uint8Array() : bytes;
    if (this.#undecoded === bytes) return "";
    const encoding = detectEncoding(bytes) as Bun.Encoding;
    this.#decoders ??= [new TextDecoder(encoding), new TextDecoder(encoding, { fatal: true })];
    try {
      if (this.#isWellEncoded) this.#decoders[1].decode(bytes, { stream: !isLast });
    } catch {
      this.#isWellEncoded = false;
    }
    return this.#decoders[0].decode(bytes, { stream: !isLast });
  }

  #readLine(line: string): Step[] {
    this.#lineNumber++;
    if (line === "" || line.startsWith("#")) return [];
    try {
      if (!this.#isWellEncoded && line.includes("\ufffd"))
        throw new UsageError("this is not Unicode; save the file as UTF-8");
      return [parseLine(line)];
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      throw new UsageError(`${this.#name}, line ${this.#lineNumber}: ${messageOf(error)}`);
    }
  }
}

/** Reads a whole script. */
export function parseScript(file: Uint8Array, name: string): Step[] {
  return new ScriptReader(name).read(file, true);
}

function parseLine(line: string): Step {
  const [, verb = "", rest = ""] = /^(\S+)\s*(.*)$/s.exec(line) ?? [];
  const words = [verb, ...operandsOf(verb.toLowerCase(), rest)];
  const action = takeAction(words);
  if (words.length > 0)
    throw new UsageError(`unexpected "${escapeControls(words.join(" "))}"; write one action a line`);
  return action;
}

function operandsOf(verb: string, rest: string): string[] {
  if (rest === "") return [];
  if (verb === "type" || verb === "paste" || verb === "typefile") return [textOf(rest)];
  if (verb === "fill") {
    const [widget = ""] = rest.match(WORDS) ?? [];
    const text = rest.slice(widget.length).trim();
    return [withoutQuotes(widget), ...(text === "" ? [] : [textOf(text)])];
  }
  if (!verb.startsWith("key") && /^[^#]*=/.test(rest)) {
    const words = rest.match(WORDS) ?? [];
    const comment = words.findIndex((word) => word.startsWith("#"));
    return words.slice(0, comment < 0 ? undefined : comment).map(withoutQuotes);
  }
  // `key #` presses that key.
  const bare = rest.replace(verb.startsWith("key") ? /\s+#.*/s : /(^|\s+)#.*/s, "");
  const words = bare.replace(verb.startsWith("key") ? /\s*(\+)\s*/g : /\s*(,)\s*/g, "$1").split(/\s+/);
  return words.filter(Boolean).map((word) => /^(["'])(.+)\1$/s.exec(word)?.[2] ?? word);
}

function textOf(rest: string): string {
  return /^["']/.test(rest) ? unquote(rest) : rest.replace(/\s+#(\s.*)?$/s, "");
}

/** Both `"button=Save As"` and `button="Save As"` lose their quotes. */
function withoutQuotes(word: string): string {
  return word.replace(/^([a-z]+=)?(["'])(.*)\2$/is, "$1$3");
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
