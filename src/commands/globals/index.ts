import { CONNECTION_FLAGS, defineCommand } from "../../cli/command";
import { openWayland, timeoutOf } from "../../cli/desktop";
import { print, warn } from "../../cli/output";
import { UsageError } from "../../lib/base/errors";
import { didYouMean } from "../../lib/base/text";
import { LONGEST_DELAY } from "../../lib/base/time";
import type { GlobalInfo } from "../../lib/client/registry";
import { createDesktop } from "../../lib/desktop/desktop";
import type { Desktop } from "../../lib/desktop/driver";
import { type Entry, Inventory } from "../../lib/drivers/wayland/inventory";
import { globalsAsChanges, globalsAsJson, globalsAsTable } from "./report";

const LAST_ANSWER_MILLISECONDS = 1000;

type Requirement = Omit<GlobalInfo, "name">;

export default defineCommand({
  operands: "[PATTERN...]",
  flags: {
    json: { type: "boolean", description: "Print JSON; with --watch, a line for each state" },
    watch: { type: "boolean", description: "Go on, and print what changes" },
    require: {
      type: "string",
      multiple: true,
      valueHint: "IFACE[:VERSION],...",
      description: "Fail unless the compositor has these",
    },
    ...CONNECTION_FLAGS,
  },
  details: "A PATTERN is part of an interface's name, or all of it with * and ? as wildcards.",
  examples: ["wltk globals", "wltk globals output seat --watch", "wltk globals --require xdg_wm_base:5,wp_viewporter"],

  async run({ flags, operands: patterns }) {
    const requirements = flags.require.flatMap(parseRequirements);
    const wayland = await openWayland(flags);
    const desktop = createDesktop([wayland], { timeout: timeoutOf(flags) });
    const problems = requirements.flatMap((wanted) => checkRequirement(wanted, wayland.connection.registry.globals));
    for (const problem of problems) warn(problem);
    if (problems.length > 0) return 1;
    if (requirements.length > 0 && patterns.length === 0 && !flags.json && !flags.watch) return;

    const inventory = await Inventory.watch(desktop, wayland);
    const list = async (): Promise<Entry[]> =>
      (await inventory.entries()).filter(({ global }) => matches(global, patterns));
    const entries = await list();
    if (flags.json) print(JSON.stringify(globalsAsJson(entries), null, flags.watch ? 0 : 2));
    else if (entries.length > 0) print(globalsAsTable(entries).join("\n"));
    else warn(`no global matches ${patterns.join(" or ")}`);
    if (!flags.watch) return;

    const following = printChanges(inventory, list, entries, flags.json);
    await Promise.race([following, endOfWatch(desktop, flags.timeout !== undefined)]);
  },
});

function matches(global: GlobalInfo, patterns: readonly string[]): boolean {
  const name = global.interface.toLowerCase();
  const fits = (pattern: string): boolean =>
    /[*?]/.test(pattern) ? new Bun.Glob(pattern).match(name) : name.includes(pattern);
  return patterns.length === 0 || patterns.some((pattern) => fits(pattern.toLowerCase()));
}

function parseRequirements(list: string): Requirement[] {
  return list.split(",").map((item) => {
    const [, name, version = 1] = /^\s*(\w+)(?::(\d+))?\s*$/.exec(item) ?? [];
    if (!name) throw new UsageError(`--require takes IFACE or IFACE:VERSION, not "${item}"`);
    return { interface: name, version: Number(version) };
  });
}

function checkRequirement(wanted: Requirement, globals: readonly GlobalInfo[]): string[] {
  const versions = globals.filter((global) => global.interface === wanted.interface).map(({ version }) => version);
  if (versions.some((version) => version >= wanted.version)) return [];
  if (versions.length > 0)
    return [`${wanted.interface} is too old: version ${Math.max(...versions)}, not ${wanted.version}`];
  return [
    `${wanted.interface} is missing${didYouMean(
      wanted.interface,
      globals.map((global) => global.interface),
    )}`,
  ];
}

async function printChanges(
  inventory: Inventory,
  list: () => Promise<Entry[]>,
  first: Entry[],
  json: boolean,
): Promise<never> {
  for (let before = first; ; ) {
    // Subscribed before listing, so that no change falls between two lists.
    const changed = new Promise<void>((resolve) => inventory.once("change", resolve));
    const after = await list();
    const changes = globalsAsChanges(before, after);
    if (changes.length > 0) print(json ? JSON.stringify(globalsAsJson(after)) : changes.join("\n"));
    before = after;
    await changed;
  }
}

/** Rejects when the compositor goes. */
async function endOfWatch(desktop: Desktop, timed: boolean): Promise<void> {
  do await desktop.sleep(timed ? desktop.timeout : LONGEST_DELAY);
  while (!timed);
  // Silence may also have meant that it was frozen.
  await desktop.sync(LAST_ANSWER_MILLISECONDS);
}
