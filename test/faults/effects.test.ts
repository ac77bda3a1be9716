import { expect, test } from "bun:test";
import { startEffects } from "../../src/lib/effects/index";
import { Compositor } from "../../src/lib/host/index";
import { colorAt, openWindow } from "./acts";
import { WireClient } from "./wire-client";

test("a window that closes far from any output costs no effect its place", async () => {
  using compositor = new Compositor({ outputs: [{ width: 200, height: 200 }] });
  const reports = [];
  const effects = await startEffects(compositor, { names: ["slide"] }, (message) => reports.push(message));
  using client = new WireClient(compositor.display.connect(), () => compositor.display.dispatch());
  const { toplevel } = openWindow(client);
  client
    .use("wltk_control_v1")
    .take("window")[0]
    .move(2 ** 30, 2 ** 30);
  toplevel.destroy();
  colorAt(client, 0, 0);
  expect(reports).toEqual([]);
  expect(effects.loaded).toEqual(["slide"]);
});
