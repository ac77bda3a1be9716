import type { Effect, Stage } from "../effect.ts";
import type { EffectEntry } from "../loading/entry.ts";
import type { SettingSpecs, Settings } from "../settings.ts";
import { ColorBlind } from "./colorblind.ts";
import { Invert } from "./invert.ts";
import { Outline } from "./outline.ts";
import { ShowClicks } from "./showclicks.ts";
import { ShowFps } from "./showfps.ts";
import { ShowPaint } from "./showpaint.ts";
import { Zoom } from "./zoom.ts";

interface BuiltinClass {
  new (stage: Stage): Effect;
  readonly description: string;
  readonly settings?: SettingSpecs;
}

const CLASSES: Record<string, BuiltinClass> = {
  showpaint: ShowPaint,
  showfps: ShowFps,
  outline: Outline,
  showclicks: ShowClicks,
  invert: Invert,
  colorblind: ColorBlind,
  zoom: Zoom,
};

export const BUILTIN_EFFECTS: readonly EffectEntry[] = Object.entries(CLASSES).map(([name, Builtin]) => ({
  name,
  kind: "builtin",
  description: Builtin.description,
  enabledByDefault: false,
  settings: Builtin.settings ?? {},
  create(stage: Stage, settings: Settings): Effect {
    const effect = new Builtin(stage);
    effect.reconfigure?.(settings);
    return effect;
  },
}));
