// Memory files stand in for dmabufs here, and pipes for their fences. The guest's tests have real ones.

import { expect, test } from "bun:test";
import { ftruncateSync, writeSync } from "node:fs";
import { createMemoryFile, createPipe, createSealedFile } from "../../src/lib/ffi/fd";
import { LIMITS, LinuxDmabuf, Modifier } from "../../src/lib/server/public";
import { record } from "../support/actor";
import { failureOf } from "../support/probe";
import { until, WLTK, watchFds, wltk } from "../support/run";
import { openStage, staged } from "../support/stage";

const fourcc = (name) => Buffer.from(name).readUInt32LE();
const [XR24, AB24, NV12] = ["XR24", "AB24", "NV12"].map(fourcc);
const [Y_INVERT, INTERLACED] = [1, 2];
const withDmabuf = (body) => staged(body, { offer: ["zwp_linux_dmabuf_v1"] });

/** 4x2 pixels at offset 8 with stride 20, in a file that cannot be mapped for writing: red above blue, in XR24. */
function picture() {
  const words = new Uint32Array(12).fill(0xffff0000, 2, 6).fill(0xff0000ff, 7, 11);
  return createSealedFile("picture", new Uint8Array(words.buffer));
}

function describe(c, planes = [{}], global = c.zwp_linux_dmabuf_v1) {
  const params = global.createParams();
  using file = picture();
  for (const [place, { fd = file.number, index = place, offset = 8, stride = 20, modifier = 0 }] of planes.entries()) {
    params.add(fd, index, offset, stride, 0, modifier);
  }
  return params;
}

async function show(c, window, buffer) {
  window.surface.attach(buffer, 0, 0);
  window.surface.damage(0, 0, 100, 100);
  window.surface.commit();
  await c.sync();
}

test.each([
  [XR24, 0, "ff0000", "0000ff"],
  [XR24, Y_INVERT, "0000ff", "ff0000"],
  [AB24, 0, "0000ff", "ff0000"],
])("format %p with flags %p shows %s above %s", (format, flags, top, bottom) =>
  withDmabuf(async (stage, c) => {
    await show(c, await c.window(), describe(c).createImmed(4, 2, format, flags));
    expect([stage.colorAt(0, 0), stage.colorAt(3, 0), stage.colorAt(3, 1)]).toEqual([top, top, bottom]);
  })(),
);

test(
  "a buffer gives its planes, is released like any other, outlives its wl_buffer, and leaves no descriptor",
  withDmabuf(async (stage, c) => {
    const window = await c.window();
    c.zwp_linux_dmabuf_v1.createParams().destroy();
    await c.sync();
    const newFds = watchFds();
    const params = describe(c);
    params.create(4, 2, XR24, 0);
    const [buffer] = await params.next("created");
    params.destroy();
    const log = record(buffer);
    await show(c, window, buffer);
    expect(c.served(window.surface).buffer).toMatchObject({
      size: { width: 4, height: 2 },
      hasAlpha: false,
      dmabuf: { format: XR24, modifier: Modifier.linear, planes: [{ offset: 8, stride: 20 }], yInverted: false },
    });
    await show(c, window, window.buffer.proxy);
    expect(log.take()).toEqual(["release"]);
    await show(c, window, buffer);
    buffer.destroy();
    await c.sync();
    expect(stage.colorAt(3, 1)).toBe("0000ff");
    await show(c, window, window.buffer.proxy);
    describe(c).destroy();
    await c.sync();
    expect(newFds()).toEqual([]);
  }),
);

const create = (params, width = 4, height = 2, format = XR24) => params.create(width, height, format, 0);

test.each([
  ["plane_idx", (c) => describe(c, [{ index: 4 }])],
  ["plane_set", (c) => describe(c, [{}, { index: 0 }])],
  ["incomplete", (c) => create(describe(c, []))],
  ["incomplete", (c) => create(describe(c, [{ index: 1 }]))],
  ["incomplete", (c) => create(describe(c, [{}, {}]))],
  ["invalid_format", (c) => create(describe(c), 4, 2, NV12)],
  ["invalid_format", (c) => create(describe(c, [{ modifier: 1 }]))],
  ["invalid_format", (c) => create(describe(c, [{}, { modifier: 1 }]))],
  ["invalid_dimensions", (c) => create(describe(c), 0)],
  ["invalid_dimensions", (c) => create(describe(c), 4, -1)],
  ["out_of_bounds", (c) => create(describe(c, [{ offset: 9 }]))],
  ["out_of_bounds", (c) => create(describe(c, [{ offset: 0xffffffff }]))],
  ["out_of_bounds", (c) => create(describe(c, [{ stride: 0x80000000 }]))],
  ["out_of_bounds", (c) => create(describe(c, [{ stride: 15 }]))],
  [
    "already_used",
    (c) =>
      Array(2)
        .fill(describe(c))
        .map((params) => create(params)),
  ],
  ["invalid_wl_buffer", (c) => describe(c).createImmed(4, 2, XR24, INTERLACED)],
])("mistake %#: %s", (name, act) =>
  withDmabuf(async (_, c) => {
    act(c);
    expect((await failureOf(c.sync)).message).toContain(name);
  })(),
);

test(
  "what merely cannot be used fails, and costs no connection",
  withDmabuf(async (_, c) => {
    const [reading, writing] = createPipe();
    const [interlaced, unmappable] = [describe(c), describe(c, [{ fd: reading.number }])];
    const unknown = describe(c, [{}], c.bind("zwp_linux_dmabuf_v1", 3));
    const log = record(interlaced, unmappable, unknown);
    interlaced.create(4, 2, XR24, INTERLACED);
    create(unmappable);
    create(unknown, 4, 2, NV12);
    await c.sync();
    reading.close();
    writing.close();
    expect(log.take()).toEqual(["failed", "failed", "failed"]);
  }),
);

test(
  "a file that shrinks reads as black",
  withDmabuf(async (stage, c) => {
    using file = createMemoryFile("picture", 48);
    await show(c, await c.window(), describe(c, [{ fd: file.number }]).createImmed(4, 2, XR24, 0));
    ftruncateSync(file.number, 0);
    expect(stage.colorAt(0, 0)).toBe("000000");
  }),
);

test(
  "a capture is not written to one",
  withDmabuf(async (_, c) => {
    const frame = c.zwlr_screencopy_manager_v1.captureOutputRegion(0, c.wl_output, 0, 0, 4, 2);
    frame.copy(describe(c, [{ stride: 16 }]).createImmed(4, 2, XR24, 0));
    expect((await failureOf(c.sync)).message).toContain("is a dmabuf");
  }),
);

test(
  "a client holds only so many planes",
  withDmabuf(async (_, c) => {
    const flood = async () => {
      for (let count = 0; count <= LIMITS.dmabufPlanes; count += 4) {
        describe(c, [{}, {}, {}, {}]);
        await c.connection.roundtrip();
      }
    };
    expect((await failureOf(flood)).message).toContain("dmabuf planes");
  }),
);

test("an embedder's importer has its own formats, and a commit waits for its fence while others go on", async () => {
  using stage = openStage();
  const freed = [];
  const formats = [{ format: NV12, modifier: 7n }];
  new LinuxDmabuf(stage.display, { importer: { formats, import: (dmabuf) => ({ free: () => freed.push(dmabuf) }) } });
  const c = await stage.join();
  const logs = [1, 3, 4].map((version) => record(c.bind("zwp_linux_dmabuf_v1", version)));
  const [slow, quick] = [c.surface(), c.surface()];
  const [fence, signal] = createPipe();
  const buffer = describe(c, [{ modifier: 7 }, { fd: fence.number, modifier: 7 }]).createImmed(4, 2, NV12, 0);
  await show(c, { surface: slow }, buffer);
  c.draw(quick);
  await c.sync();
  expect(logs.map((log) => log.take())).toEqual([[], [`modifier ${NV12} 0 7`], []]);
  expect([c.served(slow).buffer, c.served(quick).size.width]).toEqual([null, 100]);

  writeSync(signal.number, "x");
  const shown = await until(() => c.served(slow).buffer);
  expect([shown.dmabuf.planes.length, shown.dmabuf.modifier, shown.hasAlpha]).toEqual([2, 7n, false]);
  expect(() => shown.read(() => {})).toThrow("cannot read its pixels");
  buffer.destroy();
  await c.sync();
  expect(freed).toEqual([]);
  slow.destroy();
  await c.sync();
  expect(freed).toEqual([shown.dmabuf]);
  fence.close();
  signal.close();
});

test("serve offers it only with --dmabuf, and its feedback lists linear formats", async () => {
  const dmabufOf = async (...flags) =>
    JSON.parse((await wltk(["serve", ...flags, "--", WLTK, "globals", "--json"])).stdout).dmabuf;
  expect(await dmabufOf()).toBeNull();
  const { tranches } = await dmabufOf("--dmabuf");
  expect(tranches).toHaveLength(1);
  expect(tranches[0].formats.xrgb8888).toContain("linear");
});
