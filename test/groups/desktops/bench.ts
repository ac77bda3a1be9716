// How much `wltk shot` adds to the Screenshot portal's own answer. Run it with: run-gnome bun test/groups/desktops/bench.ts

import { rmSync } from "node:fs";
import { command, interleave } from "../../../bench/measure";
import { Bus, sessionBusAddress } from "../../../src/lib/dbus/index";
import { sendRequest } from "../../../src/lib/dbus/portal";
import { WLTK } from "../../support/run";

const STORE = "org.freedesktop.impl.portal.PermissionStore";

using bus = await Bus.connect(sessionBusAddress());
const store = { destination: STORE, path: `/${STORE.replaceAll(".", "/")}`, interface: STORE };
await bus.call(store, "SetPermission", "sbssas", ["screenshot", true, "screenshot", "", ["yes"]]);

async function portalAlone() {
  const request = { portal: "Screenshot", member: "Screenshot", signature: "s", args: [""] };
  const { results } = await sendRequest(bus, request, 60_000, "the portal");
  rmSync(Bun.fileURLToPath(results.uri));
}

const [whole, portal] = await interleave(15, command([WLTK, "shot", "/tmp/shot.png"], process.env), portalAlone);
console.log(`wltk shot: ${whole.toFixed(0)} ms; the portal alone: ${portal.toFixed(0)} ms`);
