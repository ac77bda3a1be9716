import { describe, expect, test } from "bun:test";
import { expectsText, parseActions } from "../../src/lib/desktop/actions";
import { parseScript, ScriptReader } from "../../src/lib/desktop/script";

describe("a chain of actions", () => {
  test("takes optional operands only where they fit", () => {
    expect(
      parseActions("click click right -5,2.5 doubleclick 3 down up middle type click scroll 0,-2".split(" ")),
    ).toEqual([
      { verb: "click", button: "left" },
      { verb: "click", button: "right", at: { x: -5, y: 2.5 } },
      { verb: "doubleclick", button: "right" },
      { verb: "down", button: "left" },
      { verb: "up", button: "middle" },
      { verb: "type", text: "click" },
      { verb: "scroll", by: { x: 0, y: -2 } },
    ]);
  });

  test.each([
    ["clik", 'unknown action "clik"; did you mean click?'],
    ["click rihgt", "did you mean right?"],
    ["click 200 80", '"200" is not X,Y'],
    ["drag 1,2", "drag needs X,Y X,Y"],
    ["type", "type needs TEXT"],
    ["key ctrl+nonsense", 'there is no key "nonsense"'],
    ["move 1e9,0", "is not X,Y"],
    ["move 99999999,0", "out of range"],
    ["scroll 0,0.5", "whole notches"],
    ["sleep soon", "is not a duration"],
  ])("refuses %s", (words, message) => {
    expect(() => parseActions(words.split(" "))).toThrow(message);
  });
});

describe("a script", () => {
  const parse = (contents) => parseScript(Buffer.from(contents), "steps.txt");
  const SCRIPT = "# log in\nclick 200,80\ntype Zoë, 日本 🙂\nkey ctrl+s\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["as it is", SCRIPT],
    ["with a BOM", `\ufeff${SCRIPT}`],
    ["with CRLF", SCRIPT.replaceAll("\n", "\r\n")],
    ["with CR", SCRIPT.replaceAll("\n", "\r")],
    ["in UTF-16", utf16(`\ufeff${SCRIPT}`)],
    ["in UTF-16 without a BOM", utf16(SCRIPT)],
    ["in big-endian UTF-16", utf16(`\ufeff${SCRIPT}`).swap16()],
    ["with blank lines and stray spaces", SCRIPT.replaceAll("\n", " \t\n\n  ").replace("200,80", "200, 80")],
    ["with upper-case verbs", SCRIPT.replace(/^[a-z]+/gm, (verb) => verb.toUpperCase())],
    ["with trailing comments", SCRIPT.replaceAll("\n", "  # why\n")],
    ["without a last newline", SCRIPT.trimEnd()],
  ])("reads the same %s", (_, contents) => {
    expect(parse(contents)).toEqual([
      { verb: "click", button: "left", at: { x: 200, y: 80 } },
      { verb: "type", text: "Zoë, 日本 🙂" },
      { verb: "key", combo: "ctrl+s" },
    ]);
  });

  test.each([
    ["type see #4 and C:\\new", "see #4 and C:\\new"],
    ["type it's  fine", "it's  fine"],
    ['type " a # b\\t\\"\\u00e9\\n" # comment', ' a # b\t"é\n'],
    ["paste 'a\\n'", "a\\n"],
  ])("reads the text of %s", (line, text) => {
    expect(parse(line)[0].text).toBe(text);
  });

  test("can press # and +", () => {
    expect(parse("key #\nkey ctrl + + # zoom\nkey 'ctrl+a'").map(({ combo }) => combo)).toEqual([
      "#",
      "ctrl++",
      "ctrl+a",
    ]);
  });

  test.each([
    ["click 1,2 key a", 'unexpected "key a"; write one action a line'],
    ['type "open', 'a text that starts with " must end with it'],
    ['type "\\q"', "unknown escape \\q"],
    ["tpye a", 'unknown action "tpye"'],
    ["type Zo\xeb", "this is not Unicode; save the file as UTF-8"],
  ])("gives the line of %s", (line, message) => {
    expect(() => parse(Buffer.from(`# first\r\n\r\n${line}\r\n`, "latin1"))).toThrow(`steps.txt, line 3: ${message}`);
  });
});

test.each([
  ["type", true],
  ["click 1,2 PASTE", true],
  ["fill textbox=", true],
  ["type type", false],
  ["fill", false],
  ["key", false],
])("after %j, a word with a dash is text: %p", (words, expected) => {
  expect(expectsText(words.split(" "))).toBe(expected);
});

test("a widget stands for a point, and its name may be in quotes", () => {
  const script = `click right "button=Save, as" # there\ndrag id='a #1' 3,4\nfill textbox="E mail" it's me\nmove text=Don't`;
  expect(parseScript(Buffer.from(script), "script")).toEqual([
    { verb: "click", button: "right", at: { widget: "button=Save, as" } },
    { verb: "drag", at: { widget: "id=a #1" }, to: { x: 3, y: 4 } },
    { verb: "fill", widget: "textbox=E mail", text: "it's me" },
    { verb: "move", at: { widget: "text=Don't" } },
  ]);
});

test.each(["utf8", "utf16le"])(
  "a script in %s reads the same a byte at a time, and counts the same lines",
  (encoding) => {
    const bytes = Buffer.from("\ufefftype é🙂\r\n\r\nkey a\rclick\nwrong\n", encoding);
    const [reader, steps] = [new ScriptReader("script"), []];
    expect(() => {
      for (const byte of bytes) steps.push(...reader.read(Uint8Array.of(byte), false));
    }).toThrow('script, line 5: unknown action "wrong"');
    expect(steps).toEqual(parseActions(["type", "é🙂", "key", "a", "click"]));
  },
);
