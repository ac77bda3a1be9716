// Holds the layouts and numbers that wltk assumes of PipeWire and libei against their headers. It runs in the root.

import { expect, test } from "bun:test";
import { Capability, EventType } from "../../../src/lib/ffi/libei";
import { LAYOUTS } from "../../../src/lib/ffi/pipewire";
import { run } from "../../support/run";

const NAMES = {
  relative: "POINTER",
  absolute: "POINTER_ABSOLUTE",
  seatAdded: "SEAT_ADDED",
  modifiers: "KEYBOARD_MODIFIERS",
};
const MEMBERS = { funcs: "cb.funcs", data: "cb.data" };

test("structs and enums are as assumed", async () => {
  const event = (name) => NAMES[name] ?? (name === "disconnect" ? "DISCONNECT" : `DEVICE_${name.toUpperCase()}`);
  const conditions = [
    ...Object.entries(Capability).map(
      ([name, value]) => `EI_DEVICE_CAP_${NAMES[name] ?? name.toUpperCase()} == ${value}`,
    ),
    ...Object.entries(EventType).map(([name, value]) => `EI_EVENT_${event(name)} == ${value}`),
    ...Object.entries(LAYOUTS).flatMap(([struct, fields]) =>
      Object.entries(fields).map(([field, value]) => {
        const member = struct === "spa_interface" ? MEMBERS[field] : field;
        return `${field === "sizeof" ? `sizeof(struct ${struct})` : `offsetof(struct ${struct}, ${member})`} == ${value}`;
      }),
    ),
  ];
  const asserts = conditions.map((condition) => `_Static_assert(${condition}, "${condition}");`);
  const stdin = ["#include <libei.h>", "#include <pipewire/pipewire.h>", ...asserts].join("\n");
  const folders = ["libei-1.0", "pipewire-0.3", "spa-0.2"].map((name) => `-I/usr/include/${name}`);
  expect(await run(["gcc", "-fsyntax-only", ...folders, "-xc", "-"], { stdin })).toMatchObject({
    status: 0,
    stderr: "",
  });
});
