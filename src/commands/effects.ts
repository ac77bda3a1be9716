import { defineCommand } from "../cli/command";
import { EFFECT_SOURCE_FLAGS } from "../cli/effect-flags";
import { print, warn } from "../cli/output";
import { formatTable } from "../lib/base/table";
import { Config } from "../lib/effects/config";
import { type EffectEntry, firstOfEachName } from "../lib/effects/loading/entry";
import { openStores } from "../lib/effects/loading/stores";
import type { Settings } from "../lib/effects/settings";

interface Row extends Pick<EffectEntry, "name" | "kind" | "description"> {
  readonly supported: boolean;
  readonly enabled: boolean;
  readonly settings: Settings;
  readonly path: string | null;
  readonly problem: string | null;
}

export default defineCommand({
  flags: { json: { type: "boolean", description: "Print the list as JSON" }, ...EFFECT_SOURCE_FLAGS },
  details: "An effect is on if wltk serve would load it, given the same flags.",
  examples: ["wltk effects", "wltk effects --effects-dir ./effects --config effects.toml --json"],

  async run({ flags }) {
    const entries = firstOfEachName(openStores(flags["effects-dir"]).flatMap((store) => store.list()));
    const config = flags.config === undefined ? Config.EMPTY : Config.read(flags.config, entries, warn);
    for (const remark of entries.flatMap(({ remarks = [] }) => remarks)) warn(remark);
    const rows = entries.map((entry) => rowOf(entry, config));
    print(flags.json ? JSON.stringify(rows, null, 2) : asTable(rows));
  },
});

function rowOf(entry: EffectEntry, config: Config): Row {
  const { name, kind, description, path = null } = entry;
  const problem = entry.objection?.() ?? null;
  const supported = problem === null;
  const enabled = supported && config.enables(entry);
  return { name, kind, supported, enabled, description, settings: config.settingsOf(entry), path, problem };
}

function asTable(rows: readonly Row[]): string {
  const cells = rows.map(({ name, kind, supported, enabled, description, problem }) => [
    name,
    kind,
    supported ? (enabled ? "on" : "off") : "unsupported",
    problem ?? description,
  ]);
  return formatTable([["NAME", "KIND", "STATE", "DESCRIPTION"], ...cells]).join("\n");
}
