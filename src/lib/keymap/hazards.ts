// libxkbcommon sizes arrays by the key codes and levels that a keymap names, and recurses over its expressions.
// Given absurd ones, older versions end the process.

const MAX_KEYCODE = 0xffff;
const MAX_OPERATORS = 1000;

/** Key names are matched too, since they may hold the characters that start the others. */
const NAMES_STRINGS_AND_COMMENTS = /<[!-=?-~]{0,64}>|"[^"\n]*"|(?:\/\/|#).*/g;
const KEYCODE = /<>\s*=\s*(0x[\da-f]+|\d+)/gi;
const LEVEL = /\bmap\s*\[[^[\]]*\]\s*=([^;=]*)|\blevel_?name\s*\[([^[\]]*)\]/gi;
const PLAIN_LEVEL = /^\s*(level)?\d{1,3}\s*$/i;

/** Why it is not safe to compile this keymap, or null if it is. */
export function hazardIn(text: string): string | null {
  const code = text.replace(NAMES_STRINGS_AND_COMMENTS, (match) => (match.startsWith("<") ? "<>" : " "));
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
