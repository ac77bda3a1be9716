// The standard protocols around windows that a compositor can leave unloaded until a client binds them.

export { AlphaModifiers } from "../surface/alpha-modifier";
export { HintGlobal } from "../surface/hint-global";
export { ExtWorkspaces } from "../windows/ext-workspace";
export { type DialogHint, XdgDialogs } from "./xdg-dialog";
export { XdgSystemBell } from "./xdg-system-bell";
export { type DraggedWindow, XdgToplevelDrags } from "./xdg-toplevel-drag";
export { type WindowIcon, XdgToplevelIcons } from "./xdg-toplevel-icon";
