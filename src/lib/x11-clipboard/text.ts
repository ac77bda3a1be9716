import { Atom, type Property } from "../ffi/x11/window";
import type { Context } from "./context";

/** The character sets of compound text, by the escape sequence that starts each. */
const CHARSETS: Record<string, string> = {
  "%G": "utf-8",
  "-B": "iso-8859-2",
  "-C": "iso-8859-3",
  "-D": "iso-8859-4",
  "-F": "iso-8859-7",
  "-G": "iso-8859-6",
  "-H": "iso-8859-8",
  "-L": "iso-8859-5",
  "-M": "iso-8859-9",
  "-Y": "iso-8859-13",
  "-_": "iso-8859-14",
  "-b": "iso-8859-15",
  "-f": "iso-8859-16",
  "$(A": "gbk",
  "$(B": "euc-jp",
  "$(C": "euc-kr",
};
const ESCAPE = "\x1b";
const HIGH_BIT = 0x80;

/** The text of a property, in whichever encoding its type names. */
export function decodeText(
  { type, bytes }: Pick<Property, "type" | "bytes">,
  atoms: Pick<Context["atoms"], "COMPOUND_TEXT">,
): string {
  if (type === atoms.COMPOUND_TEXT) return decodeCompound(bytes.toString("latin1"));
  return bytes.toString(type === Atom.STRING ? "latin1" : "utf8");
}

export function encodeLatin1(text: string): Buffer {
  return Buffer.from(text.replace(/[^\0-\xff]/gu, "?"), "latin1");
}

/** Compound text switches between character sets, and keeps one for bytes below 128 and one for the rest. */
function decodeCompound(raw: string): string {
  const [first = "", ...segments] = raw.split(ESCAPE);
  let [text, lower, upper] = [first, "(B", "-A"];
  for (const segment of segments) {
    const sequence = /^[ -/]*[0-~]?/.exec(segment)?.[0] ?? "";
    const rest = segment.slice(sequence.length);
    if (sequence.includes("(")) lower = sequence;
    else if (sequence.startsWith("-")) upper = sequence;
    if (sequence === "%G") text += decodeRun(rest, sequence);
    else text += rest.replace(/[!-~]+|[\xa0-\xff]+/g, (run) => decodeRun(run, run < "\x80" ? lower : upper));
  }
  return text;
}

function decodeRun(run: string, sequence: string): string {
  const charset = CHARSETS[sequence];
  if (!charset) return run;
  // The sets of two bytes a character are those of EUC, less the high bits.
  const bytes = Buffer.from(run, "latin1").map((byte) => (sequence.startsWith("$") ? byte | HIGH_BIT : byte));
  return new TextDecoder(charset as Bun.Encoding).decode(bytes);
}
