// Sequences that chance would hardly ever get right. Each leaves objects behind for single requests to upset.

import { fstatSync, ftruncateSync } from "node:fs";
import { PIXEL_FORMATS } from "../../src/lib/image/formats";
import * as acts from "../faults/acts";
import { someKeymap } from "./keymaps";

/** Larger pictures take the same paths, only slowly. */
const MAX_CAPTURED_PIXELS = 2 ** 22;

/** Does something with one of an actor's objects, if it has any of that interface. */
function withOne(names, use) {
  return (actor, random) => {
    const object = random.pickRecent(actor.live(...names.split(" ")));
    if (object) use(object, actor, random);
  };
}

/** Sends about a third of these requests, or of all that an object has besides its destructor. */
function improviseSome(actor, random, target, ...keys) {
  for (const message of target.iface.requests) {
    const wanted = keys.length > 0 ? keys.includes(message.key) : !message.destructor;
    if (wanted && message.since <= target.version && random.chance(0.33)) actor.improvise(target, message);
  }
}

function someBuffer(actor, random) {
  const [width, height] = [random.between(1, 40) * 6, random.between(1, 30) * 6];
  const [offset, stride] = [random.pick([0, 0, 1, 4]), width * 4 + random.pick([0, 0, 1, 8])];
  const size = offset + stride * height;
  const pool = actor.use("wl_shm").createPool(actor.newFile(size), size);
  const buffer = pool.createBuffer(offset, width, height, stride, random.pick(PIXEL_FORMATS).code);
  if (random.chance(0.9)) pool.destroy();
  return buffer;
}

function oneOrNew(actor, name, create) {
  return actor.live(name).at(-1) ?? create();
}

function mouseOf(actor) {
  return oneOrNew(actor, "zwlr_virtual_pointer_v1", () => acts.newMouse(actor));
}

function pointerOf(actor) {
  return oneOrNew(actor, "wl_pointer", () => actor.use("wl_seat").getPointer());
}

/** Opens a window, and holds a button or a finger on it. */
function pressOnWindow(actor, random) {
  const [control, mouse] = [actor.use("wltk_control_v1"), mouseOf(actor)];
  pointerOf(actor);
  oneOrNew(actor, "wl_touch", () => actor.use("wl_seat").getTouch());
  const window = acts.openWindow(actor, someBuffer(actor, random));
  actor.roundtrip();
  control.last.window?.[0].move(0, 0);
  if (random.chance(0.3)) control.touchDown(random.between(0, 2), 2, 2);
  else {
    acts.setButton(mouse, false);
    acts.moveMouse(mouse, 0.005, 0.005);
    acts.setButton(mouse, true);
  }
  actor.roundtrip();
  return window;
}

function captureFrame(session, actor, random) {
  for (const frame of actor.live("ext_image_copy_capture_frame_v1")) frame.destroy();
  actor.roundtrip();
  const [[width, height], [format]] = [session.last.bufferSize ?? [1, 1], session.last.shmFormat ?? [0]];
  if (width * height > MAX_CAPTURED_PIXELS) return;
  const frame = session.createFrame();
  frame.attachBuffer(acts.bufferIn(actor, actor.newFile(width * height * 4), width, height, format));
  if (random.chance(0.3)) frame.damageBuffer(1, 1, 50, 50);
  frame.capture();
}

function openSession(source, actor, random) {
  const manager = actor.use("ext_image_copy_capture_manager_v1");
  const session = random.chance(0.7)
    ? manager.createSession(source, random.between(0, 1))
    : manager.createPointerCursorSession(source, pointerOf(actor)).getCaptureSession();
  captureFrame(session, actor, random);
}

function arrangeOutputs(actor, random) {
  const manager = actor.bind("zwlr_output_manager_v1");
  const known = new Set(actor.live("zwlr_output_head_v1"));
  const configuration = manager.createConfiguration(manager.take("done")[0]);
  for (const head of actor.live("zwlr_output_head_v1").filter((head) => !known.has(head))) {
    if (random.chance(0.25)) configuration.disableHead(head);
    else
      improviseSome(
        actor,
        random,
        configuration.enableHead(head),
        "setCustomMode",
        "setPosition",
        "setTransform",
        "setScale",
      );
  }
  configuration[random.chance(0.8) ? "apply" : "test"]();
  manager.stop();
}

export const MOVES = {
  openWindow: (actor, random) => acts.openWindow(actor, someBuffer(actor, random)),
  openPopup: withOne("xdg_surface zwlr_layer_surface_v1", (parent, actor, random) => {
    const positioner = acts.newPositioner(actor);
    improviseSome(actor, random, positioner);
    const { popup } = acts.openPopup(actor, parent, { grab: random.chance(0.4), positioner });
    if (random.chance(0.3)) popup.reposition(acts.newPositioner(actor), 1);
  }),
  openLayer: (actor, random) =>
    acts.openLayer(actor, { layer: random.between(0, 3), anchor: random.between(0, 15), zone: random.between(-1, 40) }),
  addSubsurface: withOne("wl_surface", (parent, actor, random) => {
    const { subsurface } = acts.addSubsurface(actor, parent, someBuffer(actor, random));
    subsurface[random.pick(["placeAbove", "placeBelow"])](parent);
  }),
  draw: withOne("wl_surface", (surface, actor, random) => {
    improviseSome(actor, random, surface, "frame", "offset", "setBufferTransform", "setOpaqueRegion", "damageBuffer");
    acts.show(surface, random.chance(0.9) ? someBuffer(actor, random) : null);
  }),
  tidyUp(actor, random) {
    for (const object of actor.live().slice(-random.between(1, 12)).reverse()) object.destroy?.();
  },
  commitAll(actor) {
    for (const surface of actor.live("wl_surface").slice(-8)) surface.commit();
  },
  acknowledge: withOne("xdg_surface zwlr_layer_surface_v1", (object) => {
    if (object.last.configure) object.ackConfigure(object.take("configure")[0]);
  }),
  shortenFile(actor, random) {
    const file = random.chance(0.2) && actor.files.find(({ number }) => fstatSync(number).isFile());
    if (file) ftruncateSync(file.number, random.pick([0, 100, 5000]));
  },
  listen(actor) {
    const seat = actor.use("wl_seat");
    seat.getKeyboard();
    acts.newDataDevice(actor);
    for (const name of ["zwp_primary_selection_device_manager_v1", "gtk_primary_selection_device_manager"])
      actor.use(name).getDevice(seat);
    for (const name of ["wl_output", "ext_foreign_toplevel_list_v1", "zwlr_foreign_toplevel_manager_v1"])
      actor.use(name);
  },
  point: (actor, random) => acts.moveMouse(mouseOf(actor), random.next() ** 2, random.next() ** 2),
  click: (actor, random) => acts.setButton(mouseOf(actor), random.chance(0.4)),
  type(actor, random) {
    const keyboard = oneOrNew(actor, "zwp_virtual_keyboard_v1", () => acts.newKeyboard(actor));
    improviseSome(actor, random, keyboard, "keymap", "modifiers");
    keyboard.key(0, random.pick([30, 42]), random.between(0, 1));
  },
  changeKeymap(actor, random) {
    const keyboard = acts.newKeyboard(actor, someKeymap(random));
    for (const key of [42, 30]) keyboard.key(0, key, 1);
    keyboard.modifiers(random.between(0, 255), 0, 0, random.between(0, 5));
  },
  lock(actor, random) {
    const [lock, surface] = [actor.use("ext_session_lock_manager_v1").lock(), acts.newSurface(actor)];
    const role = lock.getLockSurface(surface, actor.use("wl_output"));
    actor.roundtrip();
    if (lock.last.finished) lock.destroy();
    const [serial, width, height] = role.last.configure ?? [];
    if (!(width * height <= MAX_CAPTURED_PIXELS)) return;
    role.ackConfigure(serial);
    acts.show(surface, acts.bufferIn(actor, actor.newFile(width * height * 4), width, height));
    if (random.chance(0.2)) role.destroy();
  },
  unlock(actor) {
    actor.use("ext_session_lock_manager_v1").lock();
    actor.roundtrip();
    for (const lock of actor.live("ext_session_lock_v1")) lock[lock.last.locked ? "unlockAndDestroy" : "destroy"]();
  },
  sandbox(actor, random) {
    const context = acts.newSandbox(actor);
    improviseSome(actor, random, context);
    if (random.chance(0.5)) context.destroy();
  },
  useTablet(actor, random) {
    oneOrNew(actor, "zwp_tablet_seat_v2", () => actor.use("zwp_tablet_manager_v2").getTabletSeat(actor.use("wl_seat")));
    acts.openWindow(actor, someBuffer(actor, random));
    actor.roundtrip();
    for (const object of actor
      .live()
      .filter(({ iface }) => /^zwp_tablet_(tool|pad|v2)/.test(iface.name))
      .slice(-7)) {
      improviseSome(actor, random, object, "setFeedback");
      if (random.chance(0.5)) object.setCursor?.(0, acts.newSurface(actor), 1, 1);
      if (random.chance(0.1)) object.destroy();
    }
  },
  watchGestures(actor, random) {
    const request = random.pick(["getSwipeGesture", "getPinchGesture", "getHoldGesture"]);
    const gesture = actor.use("zwp_pointer_gestures_v1")[request](pointerOf(actor));
    if (random.chance(0.3)) gesture.destroy();
  },
  queueFrames: withOne("wl_surface", (surface, actor, random) => {
    const fifo = actor.use("wp_fifo_manager_v1").getFifo(surface);
    const timer = actor.use("wp_commit_timing_manager_v1").getTimer(surface);
    for (let count = random.between(1, 4); count > 0; count--) {
      improviseSome(actor, random, fifo);
      if (random.chance(0.3)) timer.setTimestamp(0, random.between(0, 100), 0);
      acts.show(surface, random.chance(0.9) ? someBuffer(actor, random) : null);
    }
    fifo.destroy();
    timer.destroy();
  }),
  moveOrResize(actor, random) {
    const [{ toplevel }, seat] = [pressOnWindow(actor, random), actor.use("wl_seat")];
    if (random.chance(0.5)) toplevel.move(seat, actor.pressSerial);
    else toplevel.resize(seat, actor.pressSerial, random.pick([1, 2, 4, 5, 6, 8, 9, 10]));
  },
  drag(actor, random) {
    acts.startDrag(actor, pressOnWindow(actor, random).surface, actor.pressSerial);
    if (random.chance(0.5)) acts.moveMouse(mouseOf(actor), random.next() / 3, random.next() / 3);
    actor.roundtrip();
    const offer = actor.live("wl_data_device").at(-1).last.enter?.[4];
    if (!offer?.alive) return;
    acts.acceptDrag(offer);
    improviseSome(actor, random, offer, "accept", "receive", "setActions");
    if (random.chance(0.5)) return;
    acts.setButton(mouseOf(actor), false);
    improviseSome(actor, random, offer, "receive", "finish", "destroy");
  },
  dragWindow(actor, random) {
    const { surface, toplevel } = pressOnWindow(actor, random);
    const source = acts.newDataSource(actor);
    const drag = actor.use("xdg_toplevel_drag_manager_v1").getXdgToplevelDrag(source);
    acts.newDataDevice(actor).startDrag(source, surface, null, actor.pressSerial);
    drag.attach(toplevel, 5, 5);
    acts.moveMouse(mouseOf(actor), random.next() / 3, random.next() / 3);
    if (random.chance(0.5)) return;
    acts.setButton(mouseOf(actor), false);
    source.destroy();
    drag.destroy();
  },
  openPanel(actor, random) {
    const panel = actor.use("org_kde_plasma_shell").getSurface(acts.openWindow(actor).surface);
    panel.setRole(2);
    panel.setPanelBehavior(2);
    improviseSome(actor, random, panel, "setPosition", "panelAutoHideHide", "panelAutoHideShow");
  },
  announceStart(actor) {
    actor.use("org_kde_plasma_activation_feedback");
    const token = actor.use("xdg_activation_v1").getActivationToken();
    token.setAppId("program");
    token.commit();
    actor.use("xdg_activation_v1").activate(token.take("done")[0], acts.newSurface(actor));
    actor.live("org_kde_plasma_activation").at(-1)?.destroy();
  },
  importDmabuf: withOne("wl_surface", (surface, actor, random) => {
    const [params, xrgb8888] = [actor.use("zwp_linux_dmabuf_v1").createParams(), 0x34325258];
    params.add(actor.newFile(60 * 60 * 4), 0, 0, 60 * 4, 0, 0);
    if (random.chance(0.3)) params.create(60, 60, xrgb8888, 0);
    else acts.show(surface, params.createImmed(60, 60, xrgb8888, random.between(0, 1)));
  }),
  copy: (actor) => acts.newDataDevice(actor).setSelection(acts.newDataSource(actor), 0),
  select(actor, random) {
    const manager = actor.use(
      random.pick(["zwp_primary_selection_device_manager_v1", "gtk_primary_selection_device_manager"]),
    );
    manager.getDevice(actor.use("wl_seat")).setSelection(manager.createSource(), 0);
  },
  controlClipboard(actor, random) {
    const manager = actor.use(random.pick(["zwlr_data_control_manager_v1", "ext_data_control_manager_v1"]));
    const device = manager.getDataDevice(actor.use("wl_seat"));
    device[random.pick(["setSelection", "setPrimarySelection"])](manager.createDataSource());
  },
  setCursor(actor, random) {
    const surface = acts.newSurface(actor);
    pressOnWindow(actor, random);
    pointerOf(actor).setCursor(0, surface, 1, 1);
    acts.show(surface, someBuffer(actor, random));
  },
  constrain(actor, random) {
    const { surface } = pressOnWindow(actor, random);
    const request = random.pick(["lockPointer", "confinePointer"]);
    actor.use("zwp_pointer_constraints_v1")[request](surface, pointerOf(actor), null, random.between(1, 2));
  },
  editText(actor) {
    const input = actor.use("zwp_text_input_manager_v3").getTextInput(actor.use("wl_seat"));
    input.enable();
    input.commit();
  },
  editTextV2(actor, random) {
    const input = actor.use("zwp_text_input_manager_v2").getTextInput(actor.use("wl_seat"));
    actor.use("zwp_input_method_v1");
    input.enable(acts.openWindow(actor).surface);
    actor.roundtrip();
    const context = actor.live("zwp_input_method_context_v1").at(-1);
    if (context) improviseSome(actor, random, context);
  },
  beInputMethod(actor, random) {
    const [method, surface] = [
      actor.use("zwp_input_method_manager_v2").getInputMethod(actor.use("wl_seat")),
      acts.newSurface(actor),
    ];
    method.getInputPopupSurface(surface);
    acts.show(surface, someBuffer(actor, random));
  },
  decorate(actor) {
    const toplevel = actor.use("xdg_wm_base").getXdgSurface(acts.newSurface(actor)).getToplevel();
    actor.use("zxdg_decoration_manager_v1").getToplevelDecoration(toplevel);
  },
  exportWindow: (actor) => actor.use("zxdg_exporter_v2").exportToplevel(acts.openWindow(actor).surface),
  openDialog: withOne("xdg_toplevel", (parent, actor) => acts.openWindow(actor, undefined, parent)),
  stretch: withOne("wl_surface", (surface, actor, random) => {
    const viewport = actor.use("wp_viewporter").getViewport(surface);
    improviseSome(actor, random, viewport);
    surface.commit();
  }),
  copyScreen(actor, random) {
    const { frame, width, height } = acts.newCapture(actor, random.between(0, 1));
    if (width * height > MAX_CAPTURED_PIXELS) return;
    const buffer = acts.bufferIn(actor, actor.newFile(width * height * 4), width, height);
    frame[random.pick(["copy", "copyWithDamage"])](buffer);
  },
  captureOutput: withOne("wl_output", (output, actor, random) =>
    openSession(actor.use("ext_output_image_capture_source_manager_v1").createSource(output), actor, random),
  ),
  captureWindow: withOne("ext_foreign_toplevel_handle_v1", (handle, actor, random) =>
    openSession(actor.use("ext_foreign_toplevel_image_capture_source_manager_v1").createSource(handle), actor, random),
  ),
  captureAgain: withOne("ext_image_copy_capture_session_v1", captureFrame),
  arrangeOutputs,
};
