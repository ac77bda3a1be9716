// The protocols that a compositor can do without until a client asks for them. `wltk/server` exports them all. Our own
// compositor loads each file by itself, when its global is first bound.

export { ImageCopyCapture } from "./capture/image-copy-capture";
export { Screencopy } from "./capture/screencopy";
export { DataControl } from "./data/data-control";
export { GtkPrimarySelectionDevices } from "./data/gtk-primary-selection";
export { OutputManagement } from "./output/output-management";
export { CursorShapes } from "./seat/cursor-shape";
export { FakeInput, type FakeInputRequest } from "./seat/fake-input";
export { IdleNotifier } from "./seat/idle-notify";
export type { IdleWatch } from "./seat/idle-watch";
export { InputMethods, type InputPopup } from "./seat/input-method";
export { InputMethodsV1 } from "./seat/input-method-v1";
export { KdeIdle } from "./seat/kde-idle";
export { KeyStates } from "./seat/keystate";
export { PointerGestures } from "./seat/pointer-gestures";
export { type ShortcutInhibitor, ShortcutInhibitors } from "./seat/shortcuts-inhibit";
export { TextInputsV2 } from "./seat/text-input-v2";
export { VirtualKeyboards } from "./seat/virtual-keyboard";
export { VirtualPointers } from "./seat/virtual-pointer";
export { SecurityContexts } from "./session/security-context";
export { type LockSurface, type SessionLock, SessionLocks } from "./session/session-lock";
export { CommitTimers, type TimedCommit } from "./surface/commit-timing";
export { type ContentType, ContentTypes } from "./surface/content-type";
export { Fifos } from "./surface/fifo";
export type { PadFeedback } from "./tablet/pad";
export { Tablets } from "./tablet/tablets";
export { Control } from "./windows/control";
export { ExtForeignToplevels } from "./windows/ext-foreign-toplevel";
export { WlrForeignToplevels } from "./windows/wlr-foreign-toplevel";
