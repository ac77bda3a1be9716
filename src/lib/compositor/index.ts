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
} from "./backends/backend";
export { headlessBackend } from "./backends/headless";
export type { WindowedOptions } from "./backends/windowed";
export { FrameClock, ManualClock } from "./clock";
export { Compositor, type CompositorOptions } from "./compositor";
export type { EffectOptions, Effects } from "./effects/index";
export { Host, type HostOptions, type RunOptions, type StartOptions } from "./host";
export { type OutputSpec, parseOutputSpec } from "./output-spec";
export type { Screen, ScreenSpec, Screens } from "./screens";
export type { Window, WindowStates } from "./windows/window";
export type { WindowManager } from "./windows/window-manager";
