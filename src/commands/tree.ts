import { CONNECTION_FLAGS, defineCommand, type FlagValues } from "../cli/command";
import { openDesktop, WIDGET_HELP, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { ISOLATION_FLAGS, isolationOptions } from "../cli/isolation-flags";
import { print, warn } from "../cli/output";
import { findScope, openWidgets, optionalWidget } from "../cli/widgets";
import { explainBare } from "../lib/accessibility/explain";
import {
  formatOutline,
  type LocatorContext,
  locate,
  plainContext,
  searchOf,
  type TreeNode,
  Trees,
} from "../lib/accessibility/index";
import { narrowTo, toNodes } from "../lib/accessibility/outline";
import { busModeFor, startAccessibility } from "../lib/accessibility/service";
import { Wait } from "../lib/accessibility/wait";
import { UsageError, WltkError } from "../lib/base/errors";
import type { Point } from "../lib/base/geometry";
import { formatPoint, parsePoint } from "../lib/base/notation";
import { Devices } from "../lib/desktop/devices";
import { Windows } from "../lib/desktop/windows";
import { TIMING_FLAGS, timingOf } from "./shot/timing";

const PROGRAM_FLAGS = {
  size: { type: "string", valueHint: "WxH[@SCALE]", description: "With a program: its screen (default: 1920x1080)" },
  xwayland: { type: "boolean", description: "With a program: give it an X server too" },
  settle: {
    ...TIMING_FLAGS.settle,
    description: "With a program: wait until it has been still this long (default: 300ms)",
  },
  delay: { ...TIMING_FLAGS.delay, description: "With a program: wait this long after its first window" },
  ...ISOLATION_FLAGS,
} as const;

const FLAGS = {
  window: windowFlag("Show only this window"),
  at: {
    type: "string",
    valueHint: "X,Y",
    description: "Show only what is at this point, which -w counts from its corner",
  },
  json: { type: "boolean", description: "Print JSON" },
  ...CONNECTION_FLAGS,
  ...PROGRAM_FLAGS,
} as const;

type Flags = FlagValues<typeof FLAGS>;

export default defineCommand({
  operands: "[WIDGET]",
  flags: FLAGS,
  runsProgram: true,
  details: `${WIDGET_HELP}\n${WINDOW_HELP}`,
  examples: ["wltk tree -- gnome-calculator", "wltk tree -w mousepad menubar=", "wltk tree --at 200,80 --json"],

  async run({ flags, operands, program }) {
    const widget = optionalWidget("tree", operands, flags.window);
    const at = flags.at === undefined ? undefined : parsePoint(flags.at);
    const misplaced = (program ? ["display"] : Object.keys(PROGRAM_FLAGS)).find((name) => flags[name as keyof Flags]);
    if (misplaced)
      throw new UsageError(`--${misplaced} ${program ? "does not go" : "goes only"} with a program after --`);

    const read = (context: LocatorContext): Promise<TreeNode[]> => readTree(context, flags.window, widget, at);
    const nodes = program
      ? await inProgram(program, flags, read)
      : await read(openWidgets(await openDesktop(flags), flags));
    if (typeof nodes === "number") return nodes;
    print(flags.json ? JSON.stringify(nodes, null, 2) : formatOutline(nodes, { places: true, brief: true }).join("\n"));
  },
});

async function readTree(context: LocatorContext, window?: string, widget?: string, at?: Point): Promise<TreeNode[]> {
  const { desktop, trees } = context;
  const scope = await findScope(desktop, window);
  const search = locate(context, scope, widget)[searchOf].withIds();
  const widgets = await new Wait(context, `${search} to be shown`).until(search.contents());
  if (!at) {
    const bare = trees.lastBare.filter(({ kind }) => kind === "window");
    if (bare.length > 0 && widget === undefined) warn(explainBare({ bare }));
    return toNodes(widgets);
  }
  if (widgets.some(({ window }) => !window?.geometry)) throw desktop.unsupported("geometry");
  const windows = await Windows.open(desktop);
  const point = scope === null ? at : windows.locate(scope, at);
  const there = narrowTo(widgets, point, scope === null ? (await windows.at(point))?.id : undefined);
  if (there.length === 0) throw new WltkError("no-widget", `there is no widget at ${formatPoint(at)}`);
  return toNodes(there);
}

/** After a signal, resolves with the status to exit with. */
async function inProgram(
  argv: readonly string[],
  flags: Flags,
  read: (context: LocatorContext) => Promise<TreeNode[]>,
): Promise<TreeNode[] | number> {
  const { shootProgram } = await import("./shot/program");
  const isolation = isolationOptions(flags);
  let address = "";
  return await shootProgram(argv, {
    ...isolation,
    dbus: busModeFor(isolation),
    compositor: {},
    size: flags.size,
    xwayland: flags.xwayland,
    selector: flags.window,
    timing: timingOf(flags),
    async prepare(host) {
      address = await startAccessibility(host);
    },
    capture: (desktop) => read(plainContext(desktop, new Devices(desktop), new Trees(desktop, async () => address))),
  });
}
