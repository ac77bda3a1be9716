// The policy behind Plasma's protocols. They change how programs draw, so each is offered only on request.

import type { XdgActivation } from "../../server/index";
import type { Compositor } from "../compositor";
import { provideHint } from "../hints";

/** The hints that effects draw, each with its global. */
const EFFECT_GLOBALS = {
  blur: { name: "org_kde_kwin_blur_manager", version: 1 },
  contrast: { name: "org_kde_kwin_contrast_manager", version: 2 },
  slide: { name: "org_kde_kwin_slide_manager", version: 1 },
};

/** A hint that only an effect draws. */
export type EffectHint = keyof typeof EFFECT_GLOBALS;

const offeredHints = new WeakMap<Compositor, Set<EffectHint>>();

export function offerPlasma(compositor: Compositor, activation: XdgActivation): void {
  const { display, scene, windows } = compositor;
  const offer = (name: string, version: number, load: () => unknown): unknown =>
    compositor.offer({ name, version, onRequest: true }, load);
  const offerPrivileged = (name: string, version: number, load: () => unknown): unknown =>
    compositor.offer({ name, version, onRequest: true, privileged: true }, load);

  offer("org_kde_plasma_shell", 8, () => {
    const { servePlasmaShell }: typeof import("./shell") = require("./shell");
    servePlasmaShell(compositor);
  });
  offerPrivileged("org_kde_plasma_window_management", 18, () => {
    const { Taskbar }: typeof import("./taskbar") = require("./taskbar");
    new Taskbar(compositor);
  });
  offerPrivileged("org_kde_plasma_activation_feedback", 1, () => {
    const { serveStartFeedback }: typeof import("./start-feedback") = require("./start-feedback");
    serveStartFeedback(activation);
  });
  offerPrivileged("org_kde_plasma_virtual_desktop_management", 2, () => {
    const module: typeof import("../../server/plasma/virtual-desktops") = require("../../server/plasma/virtual-desktops");
    new module.PlasmaVirtualDesktops(display, windows.workspaces);
  });
  offer("org_kde_kwin_server_decoration_manager", 1, () => {
    const module: typeof import("../../server/plasma/server-decoration") = require("../../server/plasma/server-decoration");
    new module.KdeServerDecorations(display, { defaultMode: "serverSide" });
  });
  offer("org_kde_kwin_server_decoration_palette_manager", 1, () => {
    const module: typeof import("../../server/plasma/decoration-palette") = require("../../server/plasma/decoration-palette");
    new module.KdeDecorationPalettes(display);
  });
  offer("org_kde_kwin_appmenu_manager", 2, () => {
    const { KdeAppMenus }: typeof import("../../server/plasma/appmenu") = require("../../server/plasma/appmenu");
    const menus = new KdeAppMenus(display);
    menus.on("change", (surface) => windows.owning(surface)?.refresh());
    provideHint(display, "appMenu", menus);
  });
  offer("org_kde_kwin_shadow_manager", 2, () => {
    const { KdeShadows }: typeof import("../../server/plasma/shadow") = require("../../server/plasma/shadow");
    const shadows = new KdeShadows(display);
    shadows.on("change", () => scene.invalidate());
    provideHint(display, "shadow", shadows);
  });
  for (const hint of ["blur", "contrast", "slide"] as const) offerEffectHint(compositor, hint, { onRequest: true });
}

/** Lets programs give a hint, unless they can already. The effect that draws it calls this. */
export function offerEffectHint(compositor: Compositor, hint: EffectHint, { onRequest = false } = {}): void {
  const offered = offeredHints.get(compositor) ?? new Set();
  offeredHints.set(compositor, offered);
  if (offered.has(hint)) return;
  if (compositor.offer({ ...EFFECT_GLOBALS[hint], onRequest }, () => serveEffectHint(compositor, hint)))
    offered.add(hint);
}

function serveEffectHint({ display }: Compositor, hint: EffectHint): void {
  if (hint === "blur") {
    const { KdeBlurs }: typeof import("../../server/plasma/blur") = require("../../server/plasma/blur");
    provideHint(display, hint, new KdeBlurs(display));
  } else if (hint === "contrast") {
    const { KdeContrasts }: typeof import("../../server/plasma/contrast") = require("../../server/plasma/contrast");
    provideHint(display, hint, new KdeContrasts(display));
  } else {
    const { KdeSlides }: typeof import("../../server/plasma/slide") = require("../../server/plasma/slide");
    provideHint(display, hint, new KdeSlides(display));
  }
}
