// shot on GNOME Shell, beside the portal that it asks.

import { resolve } from "node:path";
import { ROOT, WLTK } from "../test/support/run";
import { figure, goal, printRow, ratio } from "./table";

const ALLOWANCE_MILLISECONDS = 200;

export async function benchGnome(): Promise<void> {
  const project = resolve(WLTK, "../../..");
  const session = [`${ROOT}/test/groups/desktops/run-gnome`, "env", `WLTK_COMMAND=${WLTK}`];
  const output = await Bun.$`DESKTOP_SHARE=${project} ${session} bun bench/gnome-session.ts`.json();
  const [ours, portal] = output as [number, number];
  printRow(
    "`shot` on GNOME, with consent stored",
    figure(ours, "ms"),
    `the portal alone, ${figure(portal, "ms")}`,
    ratio(ours / portal),
    goal(`${ALLOWANCE_MILLISECONDS} ms more`, ours - portal <= ALLOWANCE_MILLISECONDS),
  );
}
