// The mechanism of a Wayland compositor: it checks each request and reports it, and draws and decides nothing. This file
// has what every compositor needs, and is loaded at each start. public.ts adds the optional protocols for `wltk/server`.

export type { Unsubscribe } from "../base/emitter";
export type { ErrorCode } from "../base/error-codes";
export { WltkError } from "../base/errors";
export type { Point, Rect, Size } from "../base/geometry";
export { Destroyable } from "../base/lifetime";
export { Fd } from "../ffi/fd";
export { type DrawOptions, drawPixels, fillPixels } from "../image/draw";
export { type Color, createPixels, type PixelLayout, type Pixels } from "../image/pixels";
export { Region } from "../image/region";
export { Keymap } from "../keymap/keymap";
export type { KeyboardState, Modifiers } from "../keymap/state";
export type { Listener, ListenOptions } from "../process/listener";
export type { CaptureTarget, CopyOptions, CursorFeed, Feed, FeedProvider, PendingCopy } from "./capture/feed";
export type { Client, ClientOptions, Credentials, Sandbox } from "./core/client";
export { Display, type GlobalFilter } from "./core/display";
export { Global, type GlobalOffer, type GlobalOptions, offerGlobal } from "./core/global";
export { LIMITS } from "./core/limits";
export { ResourceObject, SharedObject } from "./core/objects";
export type { Handlers, Resource } from "./core/resource";
export { Violation } from "./core/violation";
export { DataDevices } from "./data/data-device";
export type { DragSource } from "./data/data-source";
export type { Drag, DropTarget } from "./data/drag";
export { PrimarySelectionDevices } from "./data/primary-selection";
export type { DataSource, Selection } from "./data/selection";
export type { Head, HeadChanges, HeadOwner } from "./output/head";
export {
  type GammaRamp,
  logicalArea,
  Output,
  type OutputIdentity,
  type OutputMode,
  type OutputOptions,
  type OutputState,
} from "./output/output";
export { XdgOutputs } from "./output/xdg-output";
export type { Cursor, CursorShape, PointerImage } from "./seat/cursor";
export type { Gesture } from "./seat/gesture-events";
export {
  Button,
  type Grab,
  type InputEvent,
  type InputEventMap,
  type InputFilter,
  type InputScene,
  type Press,
  type Scroll,
} from "./seat/input";
export type { Keyboard, RepeatInfo } from "./seat/keyboard";
export { KeyboardDevice, type KeyboardDeviceOptions, NO_MODIFIERS } from "./seat/keyboard-device";
export type { Pointer } from "./seat/pointer";
export { PointerConstraints } from "./seat/pointer-constraints";
export type { PopupGrabRequest, SeatPolicy, SelectionRequest } from "./seat/policy";
export type { PopupGrab } from "./seat/popup-grab";
export { RelativePointers } from "./seat/relative-pointer";
export { Seat, type SeatOptions } from "./seat/seat";
export {
  type PadGroup,
  type PadInfo,
  Tablet,
  type TabletInfo,
  TabletPad,
  TabletTool,
  type ToolAxes,
  type ToolInfo,
} from "./seat/tablet-devices";
export { type TextEdit, type TextField, TextInputs } from "./seat/text-input";
export type { Touch } from "./seat/touch";
export { LayerShell, type LayerState, type LayerSurface } from "./shell/layer-shell";
export { type PopupRules, placePopup } from "./shell/popup-placement";
export type { ShellSurface, ShellSurfaceEvents } from "./shell/shell-surface";
export { type ActivationToken, XdgActivation } from "./shell/xdg-activation";
export { type DecorationMode, type DecorationPolicy, XdgDecorations } from "./shell/xdg-decoration";
export { XdgForeign } from "./shell/xdg-foreign";
export type { Popup } from "./shell/xdg-popup";
export { type ShellOptions, XdgShell } from "./shell/xdg-shell";
export {
  Toplevel,
  type ToplevelConfig,
  type ToplevelRequest,
  type ToplevelState,
  type WantedStates,
} from "./shell/xdg-toplevel";
export { XwaylandShell } from "./shell/xwayland-shell";
export { type BufferRef, type BufferStorage, ClientBuffer, type ReadonlyPixels } from "./surface/buffer";
export type { Viewport } from "./surface/buffer-mapping";
export type { BufferedState, StateRules } from "./surface/buffered-state";
export type { Commit, SurfaceProperty } from "./surface/commit";
export { FractionalScale } from "./surface/fractional-scale";
export { IdleInhibit } from "./surface/idle-inhibit";
export { type Frame, Presentation } from "./surface/presentation";
export { Shm } from "./surface/shm";
export { SinglePixelBuffers } from "./surface/single-pixel-buffer";
export { Subcompositor } from "./surface/subcompositor";
export { Surface } from "./surface/surface";
export { SurfaceFactory } from "./surface/surface-factory";
export type { PlacedSurface, SurfaceTree } from "./surface/tree";
export { Viewporter } from "./surface/viewporter";
export { type WindowHandle, type WindowInfo, WindowList, type WindowRequest } from "./windows/window-list";
export { type Workspace, WorkspaceList, type WorkspaceRequest } from "./windows/workspace-list";
