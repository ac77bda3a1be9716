import { expect, test } from "bun:test";
import { KdeServerDecorations } from "../../../src/lib/server/public";
import { record } from "../../support/actor";
import { staged } from "../../support/stage";
import { onPlasma } from "./support";

const [NONE, CLIENT, SERVER] = [0, 1, 2];

test(
  "the server's frames are the default, and a wish is granted",
  onPlasma(async (_, c) => {
    const manager = c.org_kde_kwin_server_decoration_manager;
    const decoration = manager.create(c.surface());
    const log = record(manager, decoration);
    for (const mode of [CLIENT, 7, NONE]) decoration.requestMode(mode);
    await c.sync();
    expect(log.take()).toEqual([`defaultMode ${SERVER}`, `mode ${SERVER}`, `mode ${CLIENT}`, `mode ${NONE}`]);
  }),
);

test(
  "a client that repeats a refused wish gets no endless answers",
  staged(async (stage) => {
    const global = new KdeServerDecorations(stage.display, { defaultMode: "serverSide", decide: () => "serverSide" });
    const c = await stage.join();
    const surface = c.surface();
    const decoration = c.org_kde_kwin_server_decoration_manager.create(surface);
    const log = record(decoration);
    decoration.on("mode", () => decoration.requestMode(CLIENT));
    await c.sync();
    await c.sync();
    expect([log.take(), global.of(c.served(surface))]).toEqual([["mode 2", "mode 2"], "serverSide"]);
  }),
);
