import { messageOf } from "../lib/base/errors";
import type { EffectOptions, Effects } from "../lib/effects/index";
import type { Flags, FlagValues } from "./command";
import { warn } from "./output";

/** Where effects and their settings are, for `serve` and `effects`. */
export const EFFECT_SOURCE_FLAGS = {
  "effects-dir": { type: "string", multiple: true, valueHint: "DIR", description: "Look for effect packages here too" },
  config: { type: "string", valueHint: "FILE", description: "Which effects are on, and their settings, in TOML" },
} as const satisfies Flags;

export const EFFECT_FLAGS = {
  effect: { type: "string", multiple: true, valueHint: "NAME", description: "Load an effect; see wltk effects" },
  ...EFFECT_SOURCE_FLAGS,
} as const satisfies Flags;

/** Undefined if no flag asks for effects. */
export function effectOptions(flags: FlagValues<typeof EFFECT_FLAGS>): EffectOptions | undefined {
  const { effect: names, "effects-dir": folders, config } = flags;
  return names.length > 0 || folders.length > 0 || config !== undefined ? { names, folders, config } : undefined;
}

/** Reads the config again at each SIGHUP, until the result is disposed of. */
export function reloadOnHangup(effects: Effects): Disposable {
  const reload = (): Promise<void> =>
    effects.reload().catch((error) => warn(`${messageOf(error)}\nThe effects stay as they were.`));
  process.on("SIGHUP", reload);
  return { [Symbol.dispose]: () => void process.off("SIGHUP", reload) };
}
