// libxkbcommon sizes arrays by the key codes and levels that a keymap names, and recurses over its expressions.
// Given absurd ones, older versions end the process. A look at the text finds the known cases, and can name them. No
// such look is complete, so a keymap that passes is still tried in a copy of this process first.

import { allocate, bytesAt, libc, libcAddress, SystemError } from "../ffi/libc";
import { nativeModule, type Pointer } from "../ffi/library";

const MAX_KEYCODE = 0xffff;
const MAX_OPERATORS = 1000;
/** A real keymap takes a hundredth of this. */
const MAX_CPU_MILLISECONDS = 500;
const REMEMBERED_KEYMAPS = 64;

/** Key names are matched too, since they may hold the characters that start the others. */
const NAMES_STRINGS_AND_COMMENTS = /<[!-;=?-~]*>|<[!-=?-~]{0,64}>|"[^"\n]*"|(?:\/\/|#).*/g;
const KEYCODE = /<>\s*=\s*(0x[\da-f]+|\d+)/gi;
const LEVEL = /\bmap\s*\[[^[\]]*\]\s*=([^;=]*)|\blevel_?name\s*\[([^[\]]*)\]/gi;
const PLAIN_LEVEL = /^\s*(level)?\d{1,3}\s*$/i;
/** Names files below XKB's own folders, and so nothing that could block whoever opens it. */
const PLAIN_INCLUDE = /^"(?!.*(?<![\w-])\/)[\w+|:()/-]*"$/;
const ODD_INCLUDE = /\b(include|augment|override|replace|alternate)\s*""/i;

const trial = nativeModule("keymap-trial.c", {
  trial_bind: [["ptr", "ptr"], "void"],
  trial_run: [["ptr", "ptr", "i32"], "i32"],
});
let isBound = false;
/** The hashes of keymaps that passed lately: a tool sends the same one each time that it runs. */
const survivors = new Set<string>();

/** Why it is not safe to compile this keymap in an `xkb_context*`, or null if it is. */
export function hazardIn(text: Uint8Array, context: Pointer): string | null {
  const known = knownHazardIn(new TextDecoder().decode(text));
  return known ?? (survivesTrial(text, context) ? null : "compiling it crashes libxkbcommon, or takes too long");
}

function survivesTrial(text: Uint8Array, context: Pointer): boolean {
  const hash = Bun.SHA256.hash(text, "base64");
  if (survivors.has(hash)) return true;
  if (!isBound) trial.trial_bind(libcAddress("dlopen"), libcAddress("dlsym"));
  isBound = true;
  // A fork does not inherit the JavaScript heap.
  const copy = allocate(text.length + 1);
  bytesAt(copy, text.length).set(text);
  const result = trial.trial_run(context, copy, MAX_CPU_MILLISECONDS);
  libc.free(copy);
  if (result < 0) throw new SystemError("start a process to try a keymap in", -result);
  if (survivors.size >= REMEMBERED_KEYMAPS) survivors.clear();
  if (result === 1) survivors.add(hash);
  return result === 1;
}

function knownHazardIn(text: string): string | null {
  const code = text.replace(NAMES_STRINGS_AND_COMMENTS, (match) => {
    if (match.startsWith("<")) return "<>";
    return match.startsWith('"') && !PLAIN_INCLUDE.test(match) ? '""' : " ";
  });
  if (ODD_INCLUDE.test(code)) return "it includes a file from outside XKB's folders";
  for (const [, keycode] of code.matchAll(KEYCODE)) {
    if (Number(keycode) > MAX_KEYCODE) return `a key code is over the limit of ${MAX_KEYCODE}`;
  }
  for (const [, mapped, named] of code.matchAll(LEVEL)) {
    if (!PLAIN_LEVEL.test(mapped ?? named ?? "")) return "a level is not a number below 1000";
  }
  const isEndless = (statement: string): boolean =>
    statement.length > MAX_OPERATORS && statement.replace(/[^-+*/]/g, "").length > MAX_OPERATORS;
  return code.split(";").some(isEndless) ? `a statement is over the limit of ${MAX_OPERATORS} operators` : null;
}
