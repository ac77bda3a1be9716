// Runs in a GNOME session. Prints the milliseconds of `wltk shot`, and of the Screenshot portal alone, as JSON.

import { rmSync } from "node:fs";
import { Bus } from "../src/lib/dbus/index";
import { sendRequest } from "../src/lib/dbus/portal";
import { WLTK } from "../test/support/run";
import { command, interleave } from "./measure";

const STORE = "org.freedesktop.impl.portal.PermissionStore";

using bus = await Bus.connect(process.env.DBUS_SESSION_BUS_ADDRESS as string);
const store = { destination: STORE, path: `/${STORE.replaceAll(".", "/")}`, interface: STORE };
await bus.call(store, "SetPermission", "sbssas", ["screenshot", true, "screenshot", "", ["yes"]]);

async function portalAlone() {
  const request = { portal: "Screenshot", member: "Screenshot", signature: "s", args: [""] };
  const { results } = await sendRequest(bus, request, 60_000, "the portal");
  rmSync(Bun.fileURLToPath((results as { uri: string }).uri));
}

const shot = command([WLTK, "shot", "/tmp/shot.png"], process.env);
console.log(JSON.stringify(await interleave(15, shot, portalAlone)));
