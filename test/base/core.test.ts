import { describe, expect, test } from "bun:test";
import * as fc from "fast-check";
import { Emitter } from "../../src/lib/base/emitter";
import { TimeoutError, UsageError } from "../../src/lib/base/errors";
import { boundingRect, contains, intersect, nearestPointIn, roundOut } from "../../src/lib/base/geometry";
import { Destroyable, Slot } from "../../src/lib/base/lifetime";
import { detectEncoding, didYouMean, escapeControls } from "../../src/lib/base/text";
import { LONGEST_DELAY, parseDuration, withTimeout } from "../../src/lib/base/time";
import { failureOf } from "../support/probe";

test("a listener may subscribe and unsubscribe during an event", () => {
  const emitter = new Emitter();
  const heard = [];
  emitter.once("event", () => {
    heard.push("once");
    dropSecond();
    emitter.on("event", () => heard.push("late"));
  });
  const dropSecond = emitter.on("event", () => heard.push("dropped"));
  emitter.emit("event");
  expect(heard).toEqual(["once"]);
  emitter.emit("event");
  expect(heard).toEqual(["once", "late"]);
});

describe("Destroyable", () => {
  test("runs each hook once, last first, even past one that throws", () => {
    const object = new Destroyable();
    const order = [];
    object.onDestroy(() => order.push(1));
    object.onDestroy(() => order.push("cancelled"))();
    object.onDestroy(() => {
      object.destroy();
      throw new Error("hook");
    });
    object.onDestroy(() => order.push(2));
    expect(() => object.destroy()).toThrow("hook");
    object.destroy();
    object.onDestroy(() => order.push("late"));
    expect(order).toEqual([2, 1, "late"]);
  });

  test("any hooks can be cancelled, twice too, and from within another", () => {
    const indices = fc.array(fc.nat(7));
    const property = fc.property(indices, indices, (before, during) => {
      const object = new Destroyable();
      const ran = [];
      const all = [0, 1, 2, 3, 4, 5, 6, 7];
      const cancel = all.map((index) => object.onDestroy(() => ran.push(index)));
      for (const index of before) cancel[index]();
      object.onDestroy(() => during.map((index) => cancel[index]()));
      object.destroy();
      expect(ran).toEqual(all.filter((index) => ![...before, ...during].includes(index)).reverse());
    });
    fc.assert(property, { seed: 1 });
  });

  test("a child ends with its parent, and a slot lets go of it", () => {
    const parent = new Destroyable();
    const [former, child] = [new Destroyable(), new Destroyable().destroyWith(parent)];
    const lost = [];
    const slot = new Slot((value) => lost.push(value));
    slot.value = former;
    slot.value = child;
    former.destroy();
    expect(slot.value).toBe(child);
    parent.destroy();
    expect([child.destroyed, slot.value, lost.length]).toEqual([true, null, 1]);
  });
});

describe("geometry", () => {
  const [place, side] = [fc.integer({ min: -8, max: 8 }), fc.integer({ min: 1, max: 8 })];
  const point = fc.record({ x: place, y: place });
  const rect = fc.record({ x: place, y: place, width: side, height: side });

  test("intersection, bounds and nearest point agree with containment", () => {
    const property = fc.property(rect, rect, point, (a, b, p) => {
      const shared = intersect(a, b);
      expect(shared !== null && contains(shared, p)).toBe(contains(a, p) && contains(b, p));
      if (contains(a, p)) expect(contains(boundingRect([a, b]), p)).toBe(true);
      expect(contains(a, nearestPointIn([a], p))).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("rounding out covers every touched pixel", () => {
    expect(roundOut({ x: -0.5, y: 1.2, width: 1, height: 1 })).toEqual({ x: -1, y: 1, width: 2, height: 2 });
  });
});

test("text is escaped, corrected and decoded", () => {
  expect(escapeControls("a\x1b[2J\n\x9b\u202eé")).toBe("a\\x1b[2J\\n\\x9b\\u202eé");
  expect(didYouMean("shto", ["serve", "shot"])).toBe("; did you mean shot?");
  expect(didYouMean("elephant", ["serve", "shot"])).toBe("");
  const starts = [Buffer.from("ab"), Buffer.from("\ufeffa", "utf16le"), Buffer.from("ab", "utf16le").swap16()];
  expect(starts.map(detectEncoding)).toEqual(["utf-8", "utf-16le", "utf-16be"]);
});

test("durations and time-outs", async () => {
  expect(["500ms", "5s", "2m", "1.5", "99999h"].map(parseDuration)).toEqual([500, 5000, 120_000, 1500, LONGEST_DELAY]);
  for (const text of ["", "-1", "5 apples", "1e3"]) expect(() => parseDuration(text)).toThrow(UsageError);
  expect(
    await withTimeout(
      Bun.sleep(5).then(() => "done"),
      Infinity,
      "it",
    ),
  ).toBe("done");
  const error = await failureOf(() => withTimeout(new Promise(() => {}), 1, "Godot"));
  expect(error).toBeInstanceOf(TimeoutError);
  expect(error.message).toBe("timed out after 1 ms waiting for Godot");
});
