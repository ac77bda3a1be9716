// wltk/compositor: the compositor behind `wltk serve`.

export { FrameClock, ManualClock } from "./clock.ts";
export { Compositor, type CompositorOptions } from "./compositor.ts";
export type { EffectOptions, Effects } from "./effects/index.ts";
export { Host, type HostOptions, type RunOptions, type StartOptions } from "./host.ts";
export { type OutputSpec, parseOutputSpec } from "./output-spec.ts";
export type { Screen, Screens } from "./screens.ts";
export type { Window, WindowStates } from "./windows/window.ts";
export type { WindowManager } from "./windows/window-manager.ts";
