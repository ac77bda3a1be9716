import { expect, test } from "bun:test";
import { compileSelector, select } from "../../src/lib/desktop/selector";

const WINDOWS = [
  { id: 1, kind: "window", title: "Notes", appId: "org.gnome.TextEditor", pid: 70, states: [] },
  { id: 2, kind: "window", title: "Notes (copy) a=b", appId: "foot", pid: 71, states: ["activated"] },
  { id: 3, kind: "window", title: null, appId: null, pid: null, states: null },
  { id: 4, kind: "layer", title: "", appId: "", namespace: "notes-bar", pid: 72, states: [] },
  { id: 5, kind: "popup", title: "", appId: "", pid: 70, states: [] },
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
  ["id=5", [5]],
  ["pid=70", [1]],
  ["pid=72", [4]],
  ["active=true", [2]],
  ["active=false", [1]],
  ["bar", [4]],
  ["namespace=/^notes/", [4]],
  ["namespace=foot", []],
  ["kind=popup", [5]],
])("%s picks %j", (selector, ids) => {
  expect(select(WINDOWS, compileSelector(selector)).map(({ id }) => id)).toEqual(ids);
});

test.each(["", "id=two", "pid=", "active=yes", "kind=menu", "title=/(/"])("%j is wrong usage", (selector) => {
  expect(() => compileSelector(selector)).toThrow(expect.objectContaining({ code: "usage" }));
});
