// The protocols around windows, other than the shells themselves. Most load when a client first binds them.

import { XdgActivation, XdgDecorations } from "../server/index";
import type { Compositor } from "./compositor";
import { provideHint } from "./hints";
import { offerPlasma } from "./plasma/index";

/** The sizes that a program with a scalable icon is asked to draw it at. */
const ICON_SIZES = [32, 64, 128];

export function offerWindowProtocols(compositor: Compositor): void {
  const { display, screens, windows } = compositor;
  // By default the compositor claims every frame, and draws none.
  new XdgDecorations(display, compositor.imitation?.decorate ?? (() => "serverSide"));
  const activation = new XdgActivation(display);
  activation.on("activate", (surface) => {
    const window = windows.owning(surface);
    if (window) windows.activate(window);
  });

  compositor.offer({ name: "xdg_wm_dialog_v1", version: 1 }, () => {
    const { serveDialogs }: typeof import("./windows/modal-dialogs") = require("./windows/modal-dialogs");
    serveDialogs(compositor);
  });
  compositor.offer({ name: "xdg_toplevel_drag_manager_v1", version: 1 }, () => {
    const { serveToplevelDrags }: typeof import("./windows/dragged-windows") = require("./windows/dragged-windows");
    serveToplevelDrags(compositor);
  });
  compositor.offer({ name: "xdg_toplevel_icon_manager_v1", version: 1 }, () => {
    const module: typeof import("../server/shell/xdg-toplevel-icon") = require("../server/shell/xdg-toplevel-icon");
    provideHint(display, "icon", new module.XdgToplevelIcons(display, ICON_SIZES));
  });
  compositor.offer({ name: "xdg_system_bell_v1", version: 1 }, () => {
    const module: typeof import("../server/shell/xdg-system-bell") = require("../server/shell/xdg-system-bell");
    new module.XdgSystemBell(display).on("ring", (surface) => windows.ringBell(windows.owning(surface)));
  });
  compositor.offer({ name: "wp_alpha_modifier_v1", version: 1 }, () => {
    const module: typeof import("../server/surface/alpha-modifier") = require("../server/surface/alpha-modifier");
    provideHint(display, "opacity", new module.AlphaModifiers(display));
  });
  compositor.offer({ name: "ext_workspace_manager_v1", version: 1, privileged: true }, () => {
    const module: typeof import("../server/windows/ext-workspace") = require("../server/windows/ext-workspace");
    const global = new module.ExtWorkspaces(display, windows.workspaces);
    global.setOutputs(screens.outputs);
    screens.on("change", () => global.setOutputs(screens.outputs));
  });
  offerPlasma(compositor, activation);
}
