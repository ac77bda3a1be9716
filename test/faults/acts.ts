// What a well-behaved program does, in the words of a WireClient.

import { writeSync } from "node:fs";
import { WlShm } from "../../protocols/wayland";
import { createMemoryFile, createPipe, createSealedFile, readStart } from "../../src/lib/ffi/fd";
import { listenSocket } from "../../src/lib/ffi/socket";
import { Button } from "../../src/lib/server/index";
import { tempFolder } from "../support/run";

export const TEXT = "text/plain";
export const KEYMAP = `xkb_keymap {
  xkb_keycodes { <A> = 38; <S> = 50; };
  xkb_types { };
  xkb_compat { };
  xkb_symbols { key <A> { [ a ] }; key <S> { [ Shift_L ] }; modifier_map Shift { <S> }; };
};`;

const [COPY, OVERLAY] = [1, 3];

export function newPool(client, size) {
  using file = createMemoryFile("client-pixels", size);
  return client.use("wl_shm").createPool(file, size);
}

/** A buffer at the start of `file`. */
export function bufferIn(client, file, width, height, format = WlShm.Format.xrgb8888) {
  const pool = client.use("wl_shm").createPool(file, width * height * 4);
  const buffer = pool.createBuffer(0, width, height, width * 4, format);
  pool.destroy();
  return buffer;
}

export function solidBuffer(client, width, height, color = 0xff336699, format = undefined) {
  using file = createMemoryFile("client-pixels", width * height * 4);
  writeSync(file.number, new Uint32Array(width * height).fill(color));
  return bufferIn(client, file, width, height, format);
}

export function newSurface(client) {
  return client.use("wl_compositor").createSurface();
}

export function show(surface, buffer) {
  surface.attach(buffer, 0, 0);
  surface.damage(0, 0, 2 ** 31 - 1, 2 ** 31 - 1);
  surface.commit();
}

/** The first commit, the answer to its configure, and the first buffer. */
function map(surface, configured, buffer) {
  surface.commit();
  configured.ackConfigure(configured.take("configure")[0]);
  show(surface, buffer);
}

function newXdgSurface(client) {
  const surface = newSurface(client);
  return { surface, xdgSurface: client.use("xdg_wm_base").getXdgSurface(surface) };
}

export function openWindow(client, buffer = solidBuffer(client, 100, 100), parent = null) {
  const { surface, xdgSurface } = newXdgSurface(client);
  const toplevel = xdgSurface.getToplevel();
  if (parent) toplevel.setParent(parent);
  map(surface, xdgSurface, buffer);
  return { surface, xdgSurface, toplevel, buffer };
}

export function newPositioner(client) {
  const positioner = client.use("xdg_wm_base").createPositioner();
  positioner.setSize(20, 20);
  positioner.setAnchorRect(10, 10, 20, 20);
  return positioner;
}

/** `parent` is an xdg_surface or a layer surface. */
export function openPopup(client, parent, { grab = false, positioner = newPositioner(client) } = {}) {
  const { surface, xdgSurface } = newXdgSurface(client);
  const onLayer = parent.iface.name !== "xdg_surface";
  const popup = xdgSurface.getPopup(onLayer ? null : parent, positioner);
  if (onLayer) parent.getPopup(popup);
  if (grab) popup.grab(client.use("wl_seat"), 0);
  surface.commit();
  client.roundtrip();
  // A popup whose parent is gone is dismissed instead.
  if (xdgSurface.last.configure) xdgSurface.ackConfigure(xdgSurface.last.configure[0]);
  show(surface, solidBuffer(client, 20, 20));
  return { surface, xdgSurface, popup };
}

export function openLayer(
  client,
  { layer = OVERLAY, anchor = 0, zone = 0, buffer = solidBuffer(client, 30, 30) } = {},
) {
  const surface = newSurface(client);
  const layerSurface = client.use("zwlr_layer_shell_v1").getLayerSurface(surface, null, layer, "test");
  layerSurface.setSize(30, 30);
  layerSurface.setAnchor(anchor);
  layerSurface.setExclusiveZone(zone);
  map(surface, layerSurface, buffer);
  return { surface, layerSurface };
}

export function addSubsurface(client, parent, buffer = solidBuffer(client, 10, 10)) {
  const surface = newSurface(client);
  const subsurface = client.use("wl_subcompositor").getSubsurface(surface, parent);
  show(surface, buffer);
  parent.commit();
  return { surface, subsurface };
}

export function newMouse(client) {
  return client.use("zwlr_virtual_pointer_manager_v1").createVirtualPointer(null);
}

/** `x` and `y` are fractions of the desktop. */
export function moveMouse(mouse, x, y) {
  mouse.motionAbsolute(0, Math.round(x * 1000), Math.round(y * 1000), 1000, 1000);
  mouse.frame();
}

export function setButton(mouse, down) {
  mouse.button(0, Button.left, Number(down));
  mouse.frame();
}

/** A virtual keyboard whose keymap is these bytes, said to be `size` long. */
export function newKeyboard(client, keymap = Buffer.from(`${KEYMAP}\0`), size = keymap.length) {
  const keyboard = client.use("zwp_virtual_keyboard_manager_v1").createVirtualKeyboard(client.use("wl_seat"));
  using file = createSealedFile("client-keymap", keymap);
  keyboard.keymap(1, file, size);
  return keyboard;
}

export function newDataDevice(client) {
  return client.use("wl_data_device_manager").getDataDevice(client.use("wl_seat"));
}

export function newDataSource(client) {
  const source = client.use("wl_data_device_manager").createDataSource();
  source.offer(TEXT);
  return source;
}

export function startDrag(client, origin, serial) {
  const [source, icon] = [newDataSource(client), newSurface(client)];
  source.setActions(COPY);
  newDataDevice(client).startDrag(source, origin, icon, serial);
  show(icon, client.use("wp_single_pixel_buffer_manager_v1").createU32RgbaBuffer(0, 0, 0, 0));
  return source;
}

export function acceptDrag(offer) {
  offer.accept(0, TEXT);
  offer.setActions(COPY, COPY);
}

/** A screencopy frame of the first output, and the size of the buffer that it wants. */
export function newCapture(client, cursor = 0) {
  const frame = client.use("zwlr_screencopy_manager_v1").captureOutput(cursor, client.use("wl_output"));
  client.roundtrip();
  const [, width = 1, height = 1] = frame.last.buffer ?? [];
  return { frame, width, height };
}

/** The colour of the first output at a position, without alpha. */
export function colorAt(client, x, y) {
  const { frame, width, height } = newCapture(client);
  using file = createMemoryFile("client-pixels", width * height * 4);
  const buffer = bufferIn(client, file, width, height);
  frame.copy(buffer);
  frame.take("ready");
  for (const object of [frame, buffer]) object.destroy();
  return new Uint32Array(readStart(file.number, width * height * 4).buffer)[y * width + x] & 0xffffff;
}

/** A security context, on a socket that has no name left, and whose sandbox has ended already. */
export function newSandbox(client) {
  using folder = tempFolder();
  using socket = listenSocket(folder.file("sandbox"));
  const [reading, writing] = createPipe();
  using _ = reading;
  writing.close();
  return client.use("wp_security_context_manager_v1").createListener(socket, reading);
}
