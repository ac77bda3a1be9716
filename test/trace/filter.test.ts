import { expect, test } from "bun:test";
import { Catalog } from "../../src/lib/trace/catalog";
import { Filter } from "../../src/lib/trace/filter";
import { messagesIn, timed } from "./logs";

const messages = messagesIn(
  timed(`wl_pointer#5.motion(1, 1.5, 2.0)
    wl_pointer#5.frame()
    wl_pointer#5.button(1, 2, 272, 1)
    -> wl_surface#3.frame(new id wl_callback#7)
    wl_callback#7.done(1)
    -> wl_display#1.sync(new id wl_callback#7)
    wl_callback#7.done(2)
    -> xdg_toplevel#8.set_title("Hi, (you)!")
    wl_seat#4.capabilities(3)
    -> wl_surface#3.attach(nil, 0, 0)
    -> wl_display#1.get_registry(new id wl_registry#2)`),
);

test.each([
  ["wl_pointer", [1, 2, 3]],
  ["wl_pointer.frame", [2]],
  [".frame", [2, 4]],
  ["3", [4, 10]],
  ["7", [5, 7]],
  ["7a", [5]],
  ["wl_callback#7b.done", [7]],
  ["wl_surface@3.attach", [10]],
  ["wl_pointer, xdg_* ! .motion, .frame", [3, 8]],
  ["! wl_*", [8]],
  ["*_s*.*a*e", [4]],
  [".button(state=pressed)", [3]],
  [".button(state=1, button=272)", [3]],
  [".button(state=released)", []],
  ["(surface_x=1.5), (buffer=nil)", [1, 10]],
  ["(capabilities=keyboard)", [9]],
  ["(*=wl_callback#7b)", [6]],
  ['(title="Hi, (you)!"), 4', [8, 9]],
  ["(title=Hi*)", [8]],
  ["2:", [11]],
  ["1:wl_display", [6]],
])("%s", (text, lines) => {
  const filter = new Filter(text);
  expect(messages.filter(filter.matches).map(({ position }) => position)).toEqual(lines);
  expect(filter.warnings(new Catalog())).toEqual([]);
});

test("each of several lists has its own !", () => {
  expect(messages.filter(new Filter("wl_pointer ! .frame", "wl_seat").matches)).toHaveLength(3);
});

test.each([
  ["wl_pointr", "did you mean wl_pointer?"],
  ["xgd_*", "did you mean xdg_*?"],
  ["commit", "did you mean .commit?"],
  ["! .moton", "did you mean .motion?"],
  ["wl_surface.atach", "no known message is wl_surface.atach; did you mean .attach?"],
  ["wl_surface.attach(bufer=9)", "has no argument bufer; did you mean buffer?"],
])("%s gets a warning", (text, warning) => {
  expect(new Filter(text).warnings(new Catalog())).toEqual([expect.stringContaining(warning)]);
});

test.each(["wl_surface.attach(", "a b", "a.b.c", "(x)", "a:b"])("%s is refused", (text) => {
  expect(() => new Filter(text)).toThrow("cannot read the filter");
});
