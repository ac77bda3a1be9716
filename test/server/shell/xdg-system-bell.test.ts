import { expect, test } from "bun:test";
import { staged } from "../../support/stage";

test(
  "a bell is announced with the window that it is for, if any",
  staged(async (stage, c) => {
    const rung = [];
    stage.windows.on("bell", (window) => rung.push(window?.shell.title ?? null));
    const window = await c.toplevel({ setTitle: ["terminal"] }).map();
    for (const surface of [window.surface, null, c.surface()]) c.xdg_system_bell_v1.ring(surface);
    await c.sync();
    expect(rung).toEqual(["terminal", null, null]);
  }),
);
