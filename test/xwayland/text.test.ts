import { expect, test } from "bun:test";
import { decodeText } from "../../src/lib/x11-clipboard/text";

const COMPOUND_TEXT = 300;

test.each([
  ["caf\xe9", "café"],
  ["a \x1b-L\xdf\xe0\xd8 b\x1b-A\xe9", "a при bé"],
  ["\x1b$(BF|K\\\x1b(B x", "日本 x"],
  ["\x1b%G\xe2\x9c\x93\x1b%@\xe9", "✓é"],
  ["cut\x1b", "cut"],
])("compound text %j is %j", (raw, text) => {
  expect(decodeText({ type: COMPOUND_TEXT, bytes: Buffer.from(raw, "latin1") }, { COMPOUND_TEXT })).toBe(text);
});
