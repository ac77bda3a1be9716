import { UsageError } from "../base/errors";
import type { Point } from "../base/geometry";
import { parsePoint } from "../base/notation";
import { didYouMean, escapeControls } from "../base/text";
import { parseDuration } from "../base/time";
import { keysymsOfText, parseCombo } from "../keymap/keysyms";
import { BUTTONS, type Button } from "./pointer";

/** A point, or a widget by a text such as `button=Save`. */
export type Place = Point | { readonly widget: string };

/** One step of input, checked as far as it can be without a compositor. */
export type Action =
  | { verb: "type" | "paste"; text: string }
  | { verb: "key" | "keydown" | "keyup"; combo: string }
  | { verb: "fill"; widget: string; text: string }
  | { verb: "move" | "tap"; at: Place }
  | { verb: "moveby"; by: Point }
  | { verb: "scroll"; by: Point; at?: Point }
  | { verb: "click" | "doubleclick"; button: Button; at?: Place; count?: number }
  | { verb: "down" | "up"; button: Button }
  /** `onto` is the id of the window that `to` counts from, if that is another. */
  | { verb: "drag"; at: Place; to: Place; button?: Button; onto?: number }
  | { verb: "sleep"; milliseconds: number };

/** What a command line or a script may say: an action, or something that the command has to read or print for. */
export type Step = Action | { verb: "typefile"; path: string } | { verb: "position" };

/** What follows each verb. */
export const ACTION_OPERANDS: Readonly<Record<Step["verb"], string>> = {
  type: "TEXT",
  typefile: "FILE|-",
  fill: "WIDGET TEXT",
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
  position: "",
  sleep: "DURATION",
};

const WIDGET = /^[a-z][\w -]*=/i;
const VERBS = Object.keys(ACTION_OPERANDS) as Step["verb"][];
const BUTTON_NAMES = Object.keys(BUTTONS) as Button[];
/** As X11, and so xdotool, numbers them. */
const BUTTON_NUMBERS: Record<Button, string> = { left: "1", middle: "2", right: "3", back: "8", forward: "9" };

/** Reads a chain of actions, such as `click 200,80 type hello`. */
export function parseActions(words: readonly string[]): Step[] {
  const actions: Step[] = [];
  for (const rest = [...words]; rest.length > 0; ) actions.push(takeAction(rest, actions.at(-1)));
  return actions;
}

/** Whether the word after these is free text, which may start with a dash. */
export function expectsText(words: readonly string[]): boolean {
  const endsWith = (verbs: RegExp, operands: number): boolean => {
    const start = words.length - 1 - operands;
    return verbs.test(words[start] ?? "") && isWhole(words.slice(0, start));
  };
  return endsWith(/^(type|paste)$/i, 0) || endsWith(/^fill$/i, 1);
}

/** Reads one action, and removes its words. */
export function takeAction(words: string[], previous?: Step): Step {
  const verb = parseVerb(words.shift() ?? "", previous);
  const take = (): string => {
    const word = words.shift();
    if (word === undefined) throw new UsageError(`${verb} needs ${ACTION_OPERANDS[verb]}`);
    return word;
  };
  switch (verb) {
    case "type":
      return { verb, text: checked(take(), keysymsOfText) };
    case "typefile":
      return { verb, path: take() };
    case "fill":
      return { verb, widget: checkWidget(take()), text: checked(take(), keysymsOfText) };
    case "position":
      return { verb };
    case "paste":
      return { verb, text: take() };
    case "key":
    case "keydown":
    case "keyup":
      return { verb, combo: checked(take(), parseCombo) };
    case "move":
    case "tap":
      return { verb, at: parsePlace(take()) };
    case "moveby":
      return { verb, by: parsePoint(take()) };
    case "scroll":
      return { verb, by: parseNotches(take()) };
    case "click":
    case "doubleclick": {
      const button = takeButton(words);
      const hasPlace = /^[-+.\d]/.test(words[0] ?? "") || WIDGET.test(words[0] ?? "");
      return hasPlace ? { verb, button, at: parsePlace(take()) } : { verb, button };
    }
    case "down":
    case "up":
      return { verb, button: takeButton(words) };
    case "drag":
      return { verb, at: parsePlace(take()), to: parsePlace(take()) };
    case "sleep":
      return { verb, milliseconds: parseDuration(take()) };
  }
}

function isWhole(words: readonly string[]): boolean {
  try {
    parseActions(words);
    return true;
  } catch {
    return false;
  }
}

function parsePlace(text: string): Place {
  return WIDGET.test(text) ? { widget: text } : parsePoint(text);
}

function checkWidget(text: string): string {
  if (WIDGET.test(text)) return text;
  throw new UsageError(`"${escapeControls(text)}" is not a WIDGET, such as textbox=Email`);
}

function parseVerb(word: string, previous: Step | undefined): Step["verb"] {
  const verb = VERBS.find((name) => name === word.toLowerCase());
  if (verb) return verb;
  const suggestion = didYouMean(word, [...VERBS, ...BUTTON_NAMES]);
  const hint = adviceAfter(previous) + suggestion || `; the actions are ${VERBS.join(", ")}`;
  throw new UsageError(`unknown action "${escapeControls(word)}"${hint}`);
}

/** For a word that may have been meant as more of the action before it. */
function adviceAfter(action: Step | undefined): string {
  if (action && "at" in action && action.at && "widget" in action.at) return "; quote a WIDGET that has spaces";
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
