// Runs in the guest: a green window that fills its output and prints every event that it gets.
// It obeys each line of its input: see COMMANDS.

import { openSync } from "node:fs";
import { WpDrmLeaseDeviceV1 } from "../../../protocols/drm-lease-v1";
import { AtomicCommit, CommitFlag } from "../../../src/lib/backends/drm/commit";
import { DumbBuffer } from "../../../src/lib/backends/drm/dumb-buffer";
import { readConnectors, readCrtcs, readPlanes } from "../../../src/lib/backends/drm/objects";
import { connect } from "../../../src/lib/client/index";
import { drm } from "../../../src/lib/ffi/drm";
import { check, libc } from "../../../src/lib/ffi/libc";
import { Mapping } from "../../../src/lib/ffi/mapping";
import { actorOn, record } from "../../support/actor";

const [CREATE_DUMB, MAP_DUMB, HANDLE_TO_FD] = [0xc02064b2, 0xc01064b3, 0xc00c642d];
const [VGEM_FENCE_ATTACH, VGEM_FENCE_SIGNAL, VGEM_FENCE_WRITE] = [0xc0106441, 0x40086442, 1];
const CLIENT_CAP_ATOMIC = 3;
const XR24 = 0x34325258;

const c = actorOn(await connect());
const { wl_seat: seat, zwp_pointer_gestures_v1: gestures } = c;
const pointer = seat.getPointer();
const logs = Object.entries({
  keyboard: seat.getKeyboard(),
  pointer,
  touch: seat.getTouch(),
  swipe: gestures.getSwipeGesture(pointer),
  pinch: gestures.getPinchGesture(pointer),
  tablet: c.zwp_tablet_manager_v2.getTabletSeat(seat),
}).map(([name, proxy]) => [name, record(proxy)]);
setInterval(() => {
  for (const [name, log] of logs) for (const line of log.take()) console.log(name, line);
}, 200);

const window = c.toplevel({ setFullscreen: [null] });
window.surface.commit();
const [width, height] = await window.role.next("configure");
await window.answer(width, height, 0xff00ff00);
console.log("shown");

let signalFence = () => {};
const COMMANDS = {
  draw() {
    logs.push(["presentation", record(c.wp_presentation.feedback(window.surface))]);
    c.draw(window.surface, width, height, 0xff00ff00);
  },
  power: (mode) => c.zwlr_output_power_manager_v1.getOutputPower(c.wl_output).setMode(Number(mode)),
  fence: commitFenced,
  signal: () => signalFence(),
  lease: driveHeadset,
};

for await (const line of console) {
  const [name, argument] = line.split(" ");
  await COMMANDS[name](argument);
  await c.sync();
  console.log(`did ${line}`);
}

/** Commits a blue dmabuf that a device is still drawing in. */
function commitFenced(vgem) {
  const device = openSync(vgem, "r+");
  const ask = (request, ...words) => {
    const struct = Uint32Array.from(words);
    check(libc.ioctl(device, request, struct), `use vgem (${request})`);
    return struct;
  };
  const [, , , , handle, stride, size] = ask(CREATE_DUMB, height, width, 32, 0, 0, 0, 0, 0);
  const [, , low, high] = ask(MAP_DUMB, handle, 0, 0, 0);
  new Uint32Array(new Mapping(device, size, { offset: high * 2 ** 32 + low }).bytes().buffer).fill(0xff);
  const params = c.zwp_linux_dmabuf_v1.createParams();
  params.add(ask(HANDLE_TO_FD, handle, 0, 0)[2], 0, 0, stride, 0, 0);
  const [, , fence] = ask(VGEM_FENCE_ATTACH, handle, VGEM_FENCE_WRITE, 0, 0);
  signalFence = () => ask(VGEM_FENCE_SIGNAL, fence, 0);
  window.surface.attach(params.createImmed(width, height, XR24, 0), 0, 0);
  window.surface.damage(0, 0, width, height);
  window.surface.commit();
}

/** Leases the connector that is on offer, and makes it white. */
async function driveHeadset() {
  const device = await new Promise((resolve) =>
    c.connection.registry.onAnnounce(WpDrmLeaseDeviceV1, ({ bind }) => {
      const proxy = bind();
      proxy.once("connector", (connector) => resolve({ proxy, connector }));
    }),
  );
  const request = device.proxy.createLeaseRequest();
  request.requestConnector(device.connector);
  const lease = request.submit();
  logs.push(["lease", record(lease)]);
  const fd = await new Promise((resolve) => lease.on("leaseFd", (file) => resolve(file.take())));
  drm.drmSetClientCap(fd, CLIENT_CAP_ATOMIC, 1);
  const [[connector], [crtc], [plane]] = [readConnectors(fd), readCrtcs(fd), readPlanes(fd)];
  const [mode] = connector.modes;
  const buffer = new DumbBuffer(fd, mode, XR24);
  new Uint8Array(buffer.pixels.data.buffer).fill(0xff);
  using commit = new AtomicCommit(fd);
  commit.set(connector, { CRTC_ID: crtc.id });
  commit.set(crtc, { ACTIVE: 1, MODE_ID: mode.timings });
  commit.show(plane, crtc, buffer, { x: 0, y: 0 });
  console.log(`leased ${connector.name}, errno ${commit.submit(CommitFlag.allowModeset)}`);
}
