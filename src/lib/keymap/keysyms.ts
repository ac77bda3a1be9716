import { UsageError } from "../base/errors";
import { didYouMean, escapeControls } from "../base/text";
import { cString } from "../ffi/libc";
import { xkb } from "../ffi/xkbcommon";

const CASE_INSENSITIVE = 1;
/** Beyond Latin-1, a character's keysym is its code point plus this. */
const UNICODE_OFFSET = 0x1000000;

const CONTROL_CHARACTERS = new Map(
  Object.entries({
    "\n": "Return",
    "\r": "Return",
    "\t": "Tab",
    "\b": "BackSpace",
    "\x1b": "Escape",
    "\x7f": "Delete",
  }),
);

const ALIASES = new Map(
  Object.entries({
    ctrl: "Control_L",
    control: "Control_L",
    shift: "Shift_L",
    alt: "Alt_L",
    altgr: "ISO_Level3_Shift",
    super: "Super_L",
    meta: "Super_L",
    logo: "Super_L",
    win: "Super_L",
    cmd: "Super_L",
    enter: "Return",
    esc: "Escape",
    del: "Delete",
    ins: "Insert",
    pgup: "Page_Up",
    pageup: "Page_Up",
    pgdn: "Page_Down",
    pgdown: "Page_Down",
    pagedown: "Page_Down",
    arrowup: "Up",
    arrowdown: "Down",
    arrowleft: "Left",
    arrowright: "Right",
    capslock: "Caps_Lock",
    numlock: "Num_Lock",
    scrolllock: "Scroll_Lock",
    printscreen: "Print",
  }),
);

const COMMON_NAMES = ["return", "escape", "backspace", "delete", "insert", "tab", "space", "home", "end", "menu"];

/** A keysym's name in xkbcommon-keysyms.h, such as `Return` or `adiaeresis`. */
export function keysymName(keysym: number): string {
  const name = Buffer.alloc(64);
  return name.toString("latin1", 0, Math.max(0, xkb.xkb_keysym_get_name(keysym, name, name.length)));
}

/** The keysym of a key, named in any case by its character, its keysym's name, or an alias such as `pgup`. */
export function parseKey(name: string): number {
  const lower = name.toLowerCase();
  if ([...lower].length === 1) return keysymOfCharacter(lower);
  const keysym = keysymNamed(ALIASES.get(lower) ?? lower);
  if (keysym !== 0) return keysym;
  const suggestion = /^(ctrl|control|shift|alt|super|meta)[- ]./.test(lower)
    ? "; join keys with +, as in ctrl+s"
    : didYouMean(name, [...ALIASES.keys(), ...COMMON_NAMES, "left", "right", "up", "down"]);
  throw new UsageError(`there is no key "${escapeControls(name)}"${suggestion}`);
}

/** The keysyms of keys to hold together, such as `ctrl+shift+t` or `ctrl++`. */
export function parseCombo(combo: string): number[] {
  const names = combo.trim().split(/(?<=[^+])\+/);
  if (names.includes("")) throw new UsageError(`"${combo}" lacks a key; write it like ctrl+shift+t`);
  return names.map((name) => parseKey(name.trim()));
}

/** The keysyms that type a text. A line ending of any kind is one Return. */
export function keysymsOfText(text: string): number[] {
  return Array.from(text.replaceAll("\r\n", "\n"), keysymOfCharacter);
}

/** Whether a key changes what other keys mean for as long as it is held. */
export function isModifier(keysym: number): boolean {
  return /^((Shift|Control|Meta|Alt|Super|Hyper)_[LR]|ISO_Level[35]_Shift)$/.test(keysymName(keysym));
}

/** What Shift makes of a character's keysym. Any other stays as it is. */
export function capitalOf(keysym: number): number {
  const code = keysym < 0x100 ? keysym : keysym - UNICODE_OFFSET;
  const capital = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code).toUpperCase() : "";
  return /^\p{Lu}$/u.test(capital) ? keysymOfCharacter(capital) : keysym;
}

// The older keysyms that some characters also have are converted back differently by each toolkit.
function keysymOfCharacter(character: string): number {
  const control = CONTROL_CHARACTERS.get(character);
  if (control) return keysymNamed(control);
  const code = character.codePointAt(0) ?? 0;
  if (/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/u.test(character)) {
    throw new UsageError(`no key types U+${code.toString(16).toUpperCase().padStart(4, "0")}`);
  }
  return code < 0x100 ? code : UNICODE_OFFSET + code;
}

function keysymNamed(name: string): number {
  return xkb.xkb_keysym_from_name(cString(name), CASE_INSENSITIVE);
}
