// wltk/compositor: the compositor behind `wltk serve`. A host puts it together with its plug-ins and its programs.

export type * from "../backends/backend";
export { type BackendOptions, headlessBackend, type WindowedOptions } from "../backends/index";
export type { Screen, ScreenSpec, Screens, Window, WindowManager, WindowStates } from "../compositor/index";
export {
  Compositor,
  type CompositorOptions,
  type DesktopName,
  FrameClock,
  ManualClock,
  type OutputSpec,
  parseOutputSpec,
  type WindowRules,
} from "../compositor/index";
export type { EffectOptions, Effects } from "../effects/index";
export { Host, type HostOptions, type RunOptions, type StartOptions } from "./host";
export type { BusMode, IsolationOptions } from "./isolation";
