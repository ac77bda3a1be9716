import { UsageError } from "../base/errors";
import type { Point } from "../base/geometry";
import { parsePoint } from "../base/notation";
import { didYouMean, escapeControls } from "../base/text";
import { parseDuration } from "../base/time";
import { keysymsOfText, parseCombo } from "../keymap/keysyms";
import { BUTTONS, type Button } from "./pointer";

/** One step of input, checked as far as it can be without a compositor. */
export type Action =
  | { verb: "type" | "paste"; text: string }
  | { verb: "key" | "keydown" | "keyup"; combo: string }
  | { verb: "move" | "tap"; at: Point }
  | { verb: "moveby"; by: Point }
  | { verb: "scroll"; by: Point; at?: Point }
  | { verb: "click" | "doubleclick"; button: Button; at?: Point; count?: number }
  | { verb: "down" | "up"; button: Button }
  /** `onto` is the id of the window that `to` counts from, if that is another. */
  | { verb: "drag"; at: Point; to: Point; button?: Button; onto?: number }
  | { verb: "sleep"; milliseconds: number };

/** What follows each verb. */
export const ACTION_OPERANDS: Readonly<Record<Action["verb"], string>> = {
  type: "TEXT",
  key: "COMBO",
  keydown: "KEY",
  keyup: "KEY",
  paste: "TEXT",
  move: "X,Y",
  moveby: "DX,DY",
  click: "[BUTTON] [X,Y]",
  doubleclick: "[BUTTON] [X,Y]",
  down: "[BUTTON]",
  up: "[BUTTON]",
  drag: "X,Y X,Y",
  scroll: "DX,DY",
  tap: "X,Y",
  sleep: "DURATION",
};

const VERBS = Object.keys(ACTION_OPERANDS) as Action["verb"][];
const BUTTON_NAMES = Object.keys(BUTTONS) as Button[];
/** As X11, and so xdotool, numbers them. */
const BUTTON_NUMBERS: Record<Button, string> = { left: "1", middle: "2", right: "3", back: "8", forward: "9" };

/** Reads a chain of actions, such as `click 200,80 type hello`. */
export function parseActions(words: readonly string[]): Action[] {
  const actions: Action[] = [];
  for (const rest = [...words]; rest.length > 0; ) actions.push(takeAction(rest, actions.at(-1)));
  return actions;
}

/** Reads one action, and removes its words. */
export function takeAction(words: string[], previous?: Action): Action {
  const verb = parseVerb(words.shift() ?? "", previous);
  const take = (): string => {
    const word = words.shift();
    if (word === undefined) throw new UsageError(`${verb} needs ${ACTION_OPERANDS[verb]}`);
    return word;
  };
  switch (verb) {
    case "type":
      return { verb, text: checked(take(), keysymsOfText) };
    case "paste":
      return { verb, text: take() };
    case "key":
    case "keydown":
    case "keyup":
      return { verb, combo: checked(take(), parseCombo) };
    case "move":
    case "tap":
      return { verb, at: parsePoint(take()) };
    case "moveby":
      return { verb, by: parsePoint(take()) };
    case "scroll":
      return { verb, by: parseNotches(take()) };
    case "click":
    case "doubleclick": {
      const button = takeButton(words);
      return /^[-+.\d]/.test(words[0] ?? "") ? { verb, button, at: parsePoint(take()) } : { verb, button };
    }
    case "down":
    case "up":
      return { verb, button: takeButton(words) };
    case "drag":
      return { verb, at: parsePoint(take()), to: parsePoint(take()) };
    case "sleep":
      return { verb, milliseconds: parseDuration(take()) };
  }
}

function parseVerb(word: string, previous: Action | undefined): Action["verb"] {
  const verb = VERBS.find((name) => name === word.toLowerCase());
  if (verb) return verb;
  const suggestion = didYouMean(word, [...VERBS, ...BUTTON_NAMES]);
  const hint = adviceAfter(previous) + suggestion || `; the actions are ${VERBS.join(", ")}`;
  throw new UsageError(`unknown action "${escapeControls(word)}"${hint}`);
}

/** For a word that may have been meant as more of the action before it. */
function adviceAfter(action: Action | undefined): string {
  if (action && "text" in action) return "; quote a TEXT that has spaces";
  return action?.verb === "key" ? "; join keys with +, or write key before each" : "";
}

function takeButton(words: string[]): Button {
  const word = words[0]?.toLowerCase();
  const button = BUTTON_NAMES.find((name) => name === word || BUTTON_NUMBERS[name] === word);
  if (button) words.shift();
  return button ?? "left";
}

function parseNotches(text: string): Point {
  if (!text.includes(","))
    throw new UsageError(`scroll needs DX,DY, such as 0,3 for three notches down, not "${text}"`);
  const notches = parsePoint(text);
  if (Number.isInteger(notches.x) && Number.isInteger(notches.y)) return notches;
  throw new UsageError(`scroll counts whole notches of the wheel, not ${text}`);
}

function checked(text: string, parse: (text: string) => unknown): string {
  parse(text);
  return text;
}
