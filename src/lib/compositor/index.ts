// The compositor: the policy on top of the server library. It decides where windows go, who has the keyboard and
// what is drawn. Backends, Xwayland and effects plug into it, and may use only what this file exports.

export { FrameClock, ManualClock } from "./clock";
export { Compositor, type CompositorOptions, type Offer } from "./compositor";
export { type Hints, hintOf } from "./hints";
export { DESKTOPS, type DesktopName } from "./like/desktops";
export {
  DEFAULT_OUTPUT,
  DEFAULT_REFRESH,
  MAX_REFRESH,
  MAX_SCALE,
  MIN_SCALE,
  type OutputSpec,
  parseOutputSpec,
} from "./output-spec";
export { offerEffectHint } from "./plasma/index";
export { Canvas, MAX_DAMAGE_RECTS, type Picture, TRANSPARENT, type Viewpoint } from "./render/canvas";
export { type BackdropFilter, isSurface, itemsOf, type PaintItem } from "./render/paint-item";
export { type Painter, type RenderTarget, viewpointOfDesktop } from "./render/renderer";
export type { Scene } from "./scene/scene";
export { View } from "./scene/view";
export { nearestMode, SCALE_STEPS, type Screen, type ScreenSpec, type Screens } from "./screens";
export type { WindowRules } from "./windows/rules";
export { Window, type WindowStates } from "./windows/window";
export type { WindowManager } from "./windows/window-manager";
export type { WindowConfig, WindowShell } from "./windows/window-shell";
export { MAX_WORKSPACES } from "./windows/workspaces";
