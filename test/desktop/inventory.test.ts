import { expect, test } from "bun:test";
import { ZwpLinuxDmabufV1 } from "../../protocols/linux-dmabuf-v1";
import { WlShm } from "../../protocols/wayland";
import { globalsAsChanges, globalsAsTable } from "../../src/commands/globals/report";
import { connect } from "../../src/lib/client/connection";
import { createDesktop } from "../../src/lib/desktop/desktop";
import { WaylandDriver } from "../../src/lib/drivers/wayland/index";
import { Inventory } from "../../src/lib/drivers/wayland/inventory";
import { createSealedFile } from "../../src/lib/ffi/fd";
import { Display } from "../../src/lib/server/core/display";
import { advertise } from "../support/fake-screen";

const fourcc = (letters) => Buffer.from(letters).readUInt32LE();
const bytesOf = (array) => new Uint8Array(array.buffer);

async function inventoryOf(display) {
  const connection = (await connect({ fd: display.connect().take() })).destroyWith(display);
  const wayland = new WaylandDriver(connection);
  return Inventory.watch(createDesktop([wayland]), wayland);
}

test("dmabuf 3 lists formats with their modifiers", async () => {
  using display = new Display();
  advertise(display, ZwpLinuxDmabufV1, 3, (dmabuf) => {
    dmabuf.send("format", fourcc("AR24"));
    dmabuf.send("modifier", fourcc("AR24"), 0, 0);
    dmabuf.send("modifier", fourcc("AR24"), 0x01000000, 2);
    dmabuf.send("modifier", fourcc("NV12"), 0x00ffffff, 0xffffffff);
    dmabuf.send("modifier", fourcc("ZZ9 "), 0xf0000000, 1);
  });
  const [{ dmabuf }] = await (await inventoryOf(display)).entries();
  expect(dmabuf.tranches[0].formats).toEqual({
    argb8888: ["linear", "intel:0x2"],
    nv12: ["implicit"],
    ZZ9: ["0xf000000000000001"],
  });
});

test("dmabuf 4 lists devices and tranches", async () => {
  using display = new Display();
  const device = bytesOf(BigUint64Array.of(0xe280n));
  function getDefaultFeedback(feedback) {
    using table = createSealedFile(
      "table",
      bytesOf(Uint32Array.of(fourcc("XR24"), 0, 0, 0, fourcc("XB30"), 0, 5, 0x02000000)),
    );
    feedback.send("formatTable", table.number, 32);
    feedback.send("mainDevice", device);
    for (const [flags, indices] of [
      [1, [1]],
      [0, [0, 7]],
    ]) {
      feedback.send("trancheTargetDevice", device);
      feedback.send("trancheFlags", flags);
      feedback.send("trancheFormats", bytesOf(Uint16Array.from(indices)));
      feedback.send("trancheDone");
    }
    feedback.send("done");
  }
  advertise(display, ZwpLinuxDmabufV1, 4, (dmabuf) => dmabuf.handle({ getDefaultFeedback }));
  expect(globalsAsTable(await (await inventoryOf(display)).entries()).slice(2)).toEqual([
    "    main device    226:128",
    "    tranche        device 226:128, scanout",
    "    xbgr2101010    amd:0x5",
    "    tranche        device 226:128",
    "    xrgb8888       linear",
  ]);
});

test("a global that comes or goes is a change", async () => {
  using display = new Display();
  const inventory = await inventoryOf(display);
  const afterChange = () => new Promise((resolve) => inventory.once("change", resolve)).then(() => inventory.entries());
  const shm = advertise(display, WlShm, 1, (resource) => resource.send("format", 0));
  const added = await afterChange();
  expect(globalsAsChanges([], added)).toEqual(["+ wl_shm, version 1, name 1", "    formats        argb8888"]);
  shm.destroy();
  expect(globalsAsChanges(added, await afterChange())).toEqual(["- wl_shm, version 1, name 1"]);
});
