import { expect, test } from "bun:test";
import { compileSelector } from "../../src/lib/desktop/selector";

const WINDOWS = [
  { id: 1, title: "Notes", appId: "org.gnome.TextEditor" },
  { id: 2, title: "Notes (copy) a=b", appId: "foot" },
  { id: 3, title: null, appId: null },
];

test.each([
  ["NOTES", [1, 2]],
  ["texted", [1]],
  ["(copy) a=b", [2]],
  ["title=Notes", [1]],
  ["title=foot", []],
  ["title=", [3]],
  ["app_id=foot", [2]],
  ["title=/^notes$/i", [1]],
  ["app_id=/^org\\./", [1]],
  ["/oot|Editor/", [1, 2]],
  ["id=2", [2]],
])("%s picks %j", (selector, ids) => {
  expect(WINDOWS.filter(compileSelector(selector)).map(({ id }) => id)).toEqual(ids);
});

test.each(["", "id=two", "title=/(/"])("%j is wrong usage", (selector) => {
  expect(() => compileSelector(selector)).toThrow(expect.objectContaining({ code: "usage" }));
});
