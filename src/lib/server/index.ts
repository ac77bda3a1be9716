// wltk/server: the mechanism of a Wayland compositor. It draws nothing and decides nothing.

export type { Unsubscribe } from "../base/emitter.ts";
export { WltkError } from "../base/errors.ts";
export type { Point, Rect, Size } from "../base/geometry.ts";
export { Destroyable } from "../base/lifetime.ts";
export { Fd } from "../ffi/fd.ts";
export { type DrawOptions, drawPixels, fillPixels } from "../image/draw.ts";
export { type Color, createPixels, type PixelLayout, type Pixels } from "../image/pixels.ts";
export { Region } from "../image/region.ts";
export { Keymap } from "../keymap/keymap.ts";
export type { KeyboardState, Modifiers } from "../keymap/state.ts";
export type { Listener, ListenOptions } from "../process/listener.ts";
export type { CaptureTarget, CopyOptions, CursorFeed, Feed, FeedProvider, PendingCopy } from "./capture/feed.ts";
export { ImageCopyCapture } from "./capture/image-copy-capture.ts";
export { Screencopy } from "./capture/screencopy.ts";
export type { Client, ClientOptions, Credentials } from "./core/client.ts";
export { Display, type GlobalFilter } from "./core/display.ts";
export { Global, type GlobalOptions } from "./core/global.ts";
export { LIMITS } from "./core/limits.ts";
export { ResourceObject, SharedObject } from "./core/objects.ts";
export type { Handlers, Resource } from "./core/resource.ts";
export { Violation } from "./core/violation.ts";
export { DataControl } from "./data/data-control.ts";
export { DataDevices } from "./data/data-device.ts";
export type { Drag } from "./data/drag.ts";
export { PrimarySelectionDevices } from "./data/primary-selection.ts";
export type { DataSource, Selection } from "./data/selection.ts";
export type { Head, HeadChanges, HeadOwner } from "./output/head.ts";
export {
  logicalArea,
  Output,
  type OutputIdentity,
  type OutputMode,
  type OutputOptions,
  type OutputState,
} from "./output/output.ts";
export { OutputManagement } from "./output/output-management.ts";
export { XdgOutputs } from "./output/xdg-output.ts";
export type { Cursor, PointerImage } from "./seat/cursor.ts";
export {
  Button,
  type Grab,
  type InputEvent,
  type InputFilter,
  type InputScene,
  type Press,
  type Scroll,
} from "./seat/input.ts";
export { InputMethods, type InputPopup } from "./seat/input-method.ts";
export type { Keyboard, RepeatInfo } from "./seat/keyboard.ts";
export { KeyboardDevice, type KeyboardDeviceOptions, NO_MODIFIERS } from "./seat/keyboard-device.ts";
export type { Pointer } from "./seat/pointer.ts";
export { PointerConstraints } from "./seat/pointer-constraints.ts";
export type { PopupGrab } from "./seat/popup-grab.ts";
export { RelativePointers } from "./seat/relative-pointer.ts";
export { Seat, type SeatOptions } from "./seat/seat.ts";
export { type TextEdit, type TextField, TextInputs } from "./seat/text-input.ts";
export type { Touch } from "./seat/touch.ts";
export { VirtualKeyboards } from "./seat/virtual-keyboard.ts";
export { VirtualPointers } from "./seat/virtual-pointer.ts";
export { LayerShell, type LayerState, type LayerSurface } from "./shell/layer-shell.ts";
export { type PopupRules, placePopup } from "./shell/popup-placement.ts";
export type { ShellSurface, ShellSurfaceEvents } from "./shell/shell-surface.ts";
export { type ActivationToken, XdgActivation } from "./shell/xdg-activation.ts";
export { type DecorationMode, type DecorationPolicy, XdgDecorations } from "./shell/xdg-decoration.ts";
export { XdgForeign } from "./shell/xdg-foreign.ts";
export type { Popup } from "./shell/xdg-popup.ts";
export { type ShellOptions, XdgShell } from "./shell/xdg-shell.ts";
export {
  Toplevel,
  type ToplevelConfig,
  type ToplevelRequest,
  type ToplevelState,
  type WantedStates,
} from "./shell/xdg-toplevel.ts";
export { XwaylandShell } from "./shell/xwayland-shell.ts";
export { type BufferRef, type BufferStorage, ClientBuffer, type ReadonlyPixels } from "./surface/buffer.ts";
export type { Viewport } from "./surface/buffer-mapping.ts";
export type { BufferedState, StateRules } from "./surface/buffered-state.ts";
export { FractionalScale } from "./surface/fractional-scale.ts";
export { IdleInhibit } from "./surface/idle-inhibit.ts";
export { type Frame, Presentation } from "./surface/presentation.ts";
export { Shm } from "./surface/shm.ts";
export { SinglePixelBuffers } from "./surface/single-pixel-buffer.ts";
export { Subcompositor } from "./surface/subcompositor.ts";
export { type Commit, Surface, type SurfaceProperty } from "./surface/surface.ts";
export { SurfaceFactory } from "./surface/surface-factory.ts";
export type { PlacedSurface, SurfaceTree } from "./surface/tree.ts";
export { Viewporter } from "./surface/viewporter.ts";
export { Control } from "./windows/control.ts";
export { ExtForeignToplevels } from "./windows/ext-foreign-toplevel.ts";
export { type WindowHandle, type WindowInfo, WindowList, type WindowRequest } from "./windows/window-list.ts";
export { WlrForeignToplevels } from "./windows/wlr-foreign-toplevel.ts";
