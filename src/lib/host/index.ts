// wltk/compositor: the compositor behind `wltk serve`. A host puts it together with its plug-ins and its programs.

export type {
  Backend,
  BackendContext,
  BackendKeyboard,
  BackendOutput,
  CursorImage,
  Monitor,
  OutputChange,
  PointingEvent,
} from "../backends/backend";
export { headlessBackend } from "../backends/headless";
export type { WindowedOptions } from "../backends/windowed";
export type { Screen, ScreenSpec, Screens, Window, WindowManager, WindowStates } from "../compositor/index";
export {
  Compositor,
  type CompositorOptions,
  FrameClock,
  ManualClock,
  type OutputSpec,
  parseOutputSpec,
} from "../compositor/index";
export type { EffectOptions, Effects } from "../effects/index";
export { Host, type HostOptions, type RunOptions, type StartOptions } from "./host";
