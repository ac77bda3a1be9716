// The protocols of KDE Plasma: those of its shell and taskbar, and the hints that its programs give about their looks.

export { PlasmaActivationFeedback } from "./activation-feedback";
export { type AppMenuAddress, KdeAppMenus } from "./appmenu";
export { KdeBlurs } from "./blur";
export { type ContrastHint, KdeContrasts } from "./contrast";
export { KdeDecorationPalettes } from "./decoration-palette";
export { type PlasmaRole, PlasmaShell, type PlasmaSurface, type PlasmaSurfaceState } from "./plasma-shell";
export type { PlasmaFlags, PlasmaWindowInfo, PlasmaWindowRequest } from "./plasma-window";
export { type KdeDecorationMode, type KdeDecorationOptions, KdeServerDecorations } from "./server-decoration";
export { KdeShadows, type ShadowHint } from "./shadow";
export { KdeSlides, type SlideHint } from "./slide";
export { PlasmaVirtualDesktops } from "./virtual-desktops";
export { PlasmaWindowManagement, type PlasmaWindowSource } from "./window-management";
