import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { Keymap } from "../../src/lib/keymap/keymap";
import { keysymName, keysymsOfText, parseCombo, parseKey } from "../../src/lib/keymap/keysyms";
import { KeyboardState } from "../../src/lib/keymap/state";
import { SPARE_CAPACITY, TypingLayout } from "../../src/lib/keymap/typing-layout";

describe("key names", () => {
  test.each([
    ["ctrl+shift+T", "Control_L Shift_L t"],
    ["ENTER", "Return"],
    ["Super+PgUp", "Super_L Prior"],
    ["esc", "Escape"],
    ["ctrl++", "Control_L plus"],
    ["+", "plus"],
    ["alt+f4", "Alt_L F4"],
    ["xf86audioplay", "XF86AudioPlay"],
    ["Ä", "adiaeresis"],
  ])("%s is %s", (combo, names) => {
    expect(parseCombo(combo).map(keysymName).join(" ")).toBe(names);
  });

  test("a wrong one is explained", () => {
    expect(() => parseCombo("ctlr+a")).toThrow('there is no key "ctlr"; did you mean ctrl?');
    expect(() => parseCombo("ctrl+")).toThrow("lacks a key");
    expect(() => parseCombo("")).toThrow("lacks a key");
  });

  test("text has one Return for each line ending, and no character that cannot be typed", () => {
    expect(keysymsOfText("\r\n\n\r\t").map(keysymName)).toEqual(["Return", "Return", "Return", "Tab"]);
    for (const text of ["\0", "\x85", "\ud800", "\uffff"]) expect(() => keysymsOfText(text)).toThrow("no key types U+");
  });
});

describe("TypingLayout", () => {
  const isPrintableKey = (key) => (key >= 2 && key <= 53 && ![14, 15, 28, 29, 42].includes(key)) || key === 57;

  /** What a program makes of a stroke. */
  function receive(keymap, { key, modifiers, group }) {
    using state = new KeyboardState(keymap);
    for (const modifier of modifiers) state.updateKey(modifier, true);
    state.modifiers = { ...state.modifiers, group };
    return state.text(key);
  }

  test.each([
    ["a", 30],
    ["2", 3],
    ["<", 51],
    ["(", 10],
    ["ctrl", 29],
    ["enter", 28],
    ["super", 125],
    ["kp_1", 79],
    ["f13", 183],
  ])("%s is on its real key", (name, key) => {
    using layout = new TypingLayout();
    expect(layout.strokeOf(parseKey(name))).toMatchObject({ key, group: 0 });
  });

  test("any text comes back from the keymap, and from printable keys alone", () => {
    using layout = new TypingLayout();
    const character = fc.integer({ min: 0x20, max: 0x1faff }).map((code) => String.fromCodePoint(code));
    const typable = character.filter((text) => !/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/u.test(text));
    const comesBack = (characters) => {
      const text = `±€$ ${characters.join("")}`;
      layout.load(keysymsOfText(text));
      using keymap = Keymap.fromText(layout.text);
      const strokes = keysymsOfText(text).map((keysym) => layout.strokeOf(keysym));
      expect(strokes.map((stroke) => receive(keymap, stroke)).join("")).toBe(text);
      expect(strokes.filter(({ key }) => !isPrintableKey(key))).toEqual([]);
    };
    fc.assert(fc.property(fc.array(typable, { maxLength: SPARE_CAPACITY - 2, size: "max" }), comesBack), {
      seed: 1,
      numRuns: 12,
    });
  });

  test("a layout that is restored has the same keys, and passes over a note that makes no sense", () => {
    using first = new TypingLayout();
    using second = new TypingLayout();
    first.load(keysymsOfText("é日🙂"));
    first.loadNamed(parseCombo("ctrl+ü"));
    second.restore(Buffer.concat([first.save(), first.save(), Buffer.alloc(13, 0xff)]));
    expect(second.text).toBe(first.text);
  });

  test("one keymap takes the longest start that fits, and a new character moves none but the least recent", () => {
    using layout = new TypingLayout();
    const keysyms = keysymsOfText(
      Array.from({ length: 600 }, (_, i) => `a${String.fromCodePoint(0x4e00 + i)}`).join(""),
    );
    layout.load(keysyms);
    expect(keysyms.findIndex((keysym) => !layout.strokeOf(keysym))).toBe(2 * 564 + 1);
    const strokes = () => keysyms.map((keysym) => layout.strokeOf(keysym));
    const before = strokes();
    layout.load(keysymsOfText("é"));
    expect(strokes()).toEqual(before.with(1, undefined));
  });
});
