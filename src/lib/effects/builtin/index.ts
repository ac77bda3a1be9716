import type { Effect, Stage } from "../effect";
import type { EffectEntry } from "../loading/entry";
import type { SettingSpecs, Settings } from "../settings";
import { Blur } from "./blur";
import { ColorBlind } from "./colorblind";
import { Contrast } from "./contrast";
import { Invert } from "./invert";
import { Outline } from "./outline";
import { ShowClicks } from "./showclicks";
import { ShowFps } from "./showfps";
import { ShowPaint } from "./showpaint";
import { Zoom } from "./zoom";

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
  blur: Blur,
  contrast: Contrast,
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
