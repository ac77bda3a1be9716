// The globals that few programs use. Each is advertised from the start, and its code is loaded when first bound.

import type { IdleInhibit, TextInputs } from "../server/index";
import type { ContentTypes } from "../server/surface/content-type";
import type { Compositor } from "./compositor";
import type { IdleTimer } from "./idle-timer";

/** Those parts of the extensions that others ask things of. Each function loads its part if no client has. */
export interface Extensions {
  idleTimer(): IdleTimer;
  contentTypes(): ContentTypes;
}

export function offerExtensions(
  compositor: Compositor,
  parts: { textInputs: TextInputs; inhibit: IdleInhibit },
): Extensions {
  offerInput(compositor, parts.textInputs);
  offerSession(compositor);
  offerPacing(compositor);
  const contentTypes = compositor.offer({ name: "wp_content_type_manager_v1", version: 1 }, () => {
    const { ContentTypes }: typeof import("../server/surface/content-type") = require("../server/surface/content-type");
    return new ContentTypes(compositor.display);
  });
  return { idleTimer: offerIdle(compositor, parts.inhibit), contentTypes };
}

function offerInput(compositor: Compositor, textInputs: TextInputs): void {
  const { seat } = compositor;
  compositor.offer({ name: "wp_cursor_shape_manager_v1", version: 2 }, () => {
    const { CursorShapes }: typeof import("../server/seat/cursor-shape") = require("../server/seat/cursor-shape");
    new CursorShapes(seat);
  });
  compositor.offer({ name: "zwp_pointer_gestures_v1", version: 3 }, () => {
    const {
      PointerGestures,
    }: typeof import("../server/seat/pointer-gestures") = require("../server/seat/pointer-gestures");
    new PointerGestures(seat);
  });
  const loadTablets = compositor.offer({ name: "zwp_tablet_manager_v2", version: 2 }, () => {
    const { Tablets }: typeof import("../server/tablet/tablets") = require("../server/tablet/tablets");
    new Tablets(seat);
  });
  // A pen acts as the pointer even if no client ever binds the global.
  seat.once("device", loadTablets);
  compositor.offer({ name: "zwp_keyboard_shortcuts_inhibit_manager_v1", version: 1 }, () => {
    const {
      ShortcutInhibitors,
    }: typeof import("../server/seat/shortcuts-inhibit") = require("../server/seat/shortcuts-inhibit");
    new ShortcutInhibitors(seat).on("inhibitor", (inhibitor) => (inhibitor.active = true));
  });
  compositor.offer({ name: "gtk_primary_selection_device_manager", version: 1 }, () => {
    const {
      GtkPrimarySelectionDevices,
    }: typeof import("../server/data/gtk-primary-selection") = require("../server/data/gtk-primary-selection");
    new GtkPrimarySelectionDevices(seat);
  });
  // Qt would take it in place of version 3.
  compositor.offer({ name: "zwp_text_input_manager_v2", version: 1, onRequest: true }, () => {
    const { TextInputsV2 }: typeof import("../server/seat/text-input-v2") = require("../server/seat/text-input-v2");
    new TextInputsV2(textInputs);
  });
  // An input method that speaks both versions, such as Fcitx, might edit each field twice.
  compositor.offer({ name: "zwp_input_method_v1", version: 1, privileged: true, onRequest: true }, () => {
    const {
      InputMethodsV1,
    }: typeof import("../server/seat/input-method-v1") = require("../server/seat/input-method-v1");
    new InputMethodsV1(textInputs);
  });
  compositor.offer({ name: "org_kde_kwin_keystate", version: 5, privileged: true }, () => {
    const { KeyStates }: typeof import("../server/seat/keystate") = require("../server/seat/keystate");
    new KeyStates(seat);
  });
  compositor.offer({ name: "org_kde_kwin_fake_input", version: 5, privileged: true }, () => {
    const { FakeInput }: typeof import("../server/seat/fake-input") = require("../server/seat/fake-input");
    // Whoever sees this global could as well make a virtual keyboard.
    new FakeInput(seat, () => true);
  });
}

function offerSession(compositor: Compositor): void {
  compositor.offer({ name: "ext_session_lock_manager_v1", version: 1, privileged: true }, () => {
    const { LockScreen }: typeof import("./lock-screen") = require("./lock-screen");
    new LockScreen(compositor);
  });
  compositor.offer({ name: "wp_security_context_manager_v1", version: 1, privileged: true }, () => {
    const {
      SecurityContexts,
    }: typeof import("../server/session/security-context") = require("../server/session/security-context");
    new SecurityContexts(compositor.display);
  });
}

function offerPacing(compositor: Compositor): void {
  const pacing = (): typeof import("./commit-pacing") => require("./commit-pacing");
  compositor.offer({ name: "wp_fifo_manager_v1", version: 1 }, () => pacing().serveFifo(compositor));
  compositor.offer({ name: "wp_commit_timing_manager_v1", version: 1 }, () => pacing().serveCommitTiming(compositor));
}

function offerIdle(compositor: Compositor, inhibit: IdleInhibit): () => IdleTimer {
  let loaded: IdleTimer | undefined;
  const timer = (): IdleTimer => {
    const { IdleTimer }: typeof import("./idle-timer") = require("./idle-timer");
    loaded ??= new IdleTimer(compositor, inhibit);
    return loaded;
  };
  compositor.offer({ name: "ext_idle_notifier_v1", version: 2, privileged: true }, () => {
    const { IdleNotifier }: typeof import("../server/seat/idle-notify") = require("../server/seat/idle-notify");
    new IdleNotifier(compositor.display).on("watch", (watch) => timer().add(watch));
  });
  compositor.offer({ name: "org_kde_kwin_idle", version: 1, privileged: true }, () => {
    const { KdeIdle }: typeof import("../server/seat/kde-idle") = require("../server/seat/kde-idle");
    new KdeIdle(compositor.display).on("watch", (watch) => timer().add(watch));
  });
  return timer;
}
