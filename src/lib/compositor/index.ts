// wltk/compositor: the compositor behind `wltk serve`.

export type {
  Backend,
  BackendContext,
  BackendKeyboard,
  BackendOutput,
  CursorImage,
  Monitor,
  OutputChange,
  PointingEvent,
} from "./backends/backend.ts";
export { headlessBackend } from "./backends/headless.ts";
export type { WindowedOptions } from "./backends/windowed.ts";
export { FrameClock, ManualClock } from "./clock.ts";
export { Compositor, type CompositorOptions } from "./compositor.ts";
export type { EffectOptions, Effects } from "./effects/index.ts";
export { Host, type HostOptions, type RunOptions, type StartOptions } from "./host.ts";
export { type OutputSpec, parseOutputSpec } from "./output-spec.ts";
export type { Screen, ScreenSpec, Screens } from "./screens.ts";
export type { Window, WindowStates } from "./windows/window.ts";
export type { WindowManager } from "./windows/window-manager.ts";
