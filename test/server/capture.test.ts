import { describe, expect, test } from "bun:test";
import { Image } from "../../src/lib/image/image";
import { record } from "../support/actor";
import { DESKTOP, hex, staged } from "../support/stage";

const XRGB = 1;
const colorsOf = (buffer, ...points) => points.map(([x, y]) => hex(Image.from(buffer).pixel(x, y)));

/** Paints one green pixel, and damages only that. */
function dot(c, { surface }, x, y) {
  surface.attach(c.buffer(100, 100, (...at) => (at[0] === x && at[1] === y ? 0xff00ff00 : 0xffff0000)).proxy, 0, 0);
  surface.damageBuffer(x, y, 1, 1);
  surface.commit();
  return c.sync();
}

describe("wlr-screencopy", () => {
  async function copy(c, request, ...region) {
    const manager = c.zwlr_screencopy_manager_v1;
    const frame = manager[region.length > 0 ? "captureOutputRegion" : "captureOutput"](0, c.wl_output, ...region);
    const log = record(frame);
    await c.sync();
    const buffer = log.last.buffer && c.buffer(...log.last.buffer.slice(1, 3), 0, XRGB);
    if (buffer) frame[request](buffer.proxy);
    await c.sync();
    return { log, buffer };
  }

  test(
    "copies a logical region, clipped to the output",
    staged(
      async (_, c) => {
        await c.window();
        const { log, buffer } = await copy(c, "copy", 90, 90, 500, 20);
        expect(log.take()).toEqual(["buffer 1 220 40 880", "bufferDone", "flags 0", "ready"]);
        expect(colorsOf(buffer, [19, 19], [20, 19])).toEqual(["ff0000", DESKTOP]);
        expect((await copy(c, "copy", 200, 0, 5, 5)).log.take()).toEqual(["failed"]);
      },
      { outputs: [{ width: 400, height: 300, scale: 2 }] },
    ),
  );

  test(
    "waits for damage, and fails when the output changes",
    staged(async (stage, c) => {
      const window = await c.window();
      const answer = ({ log }) => log.take(/^(damage|ready|failed)/);
      expect(answer(await copy(c, "copyWithDamage"))).toEqual(["damage 0 0 400 300", "ready"]);
      const second = await copy(c, "copyWithDamage");
      expect(answer(second)).toEqual([]);
      await dot(c, window, 7, 9);
      expect(answer(second)).toEqual(["damage 7 9 1 1", "ready"]);
      expect(colorsOf(second.buffer, [7, 9], [8, 9])).toEqual(["00ff00", "ff0000"]);
      const third = await copy(c, "copyWithDamage");
      stage.screens.update(stage.screens.heads()[0], { width: 200 });
      await c.sync();
      expect(answer(third)).toEqual(["failed"]);
    }),
  );
});

describe("ext-image-copy-capture", () => {
  const outputSource = (c) => c.ext_output_image_capture_source_manager_v1.createSource(c.wl_output);
  const open = (c, source) => c.ext_image_copy_capture_manager_v1.createSession(source, 0);

  async function capture(c, session, buffer) {
    const frame = session.createFrame();
    const log = record(frame);
    for (const end of ["ready", "failed"]) frame.on(end, () => frame.destroy());
    frame.attachBuffer(buffer.proxy);
    frame.capture();
    await c.sync();
    return () => log.take(/^(damage|ready|failed)/);
  }

  test(
    "copies an output, then only what changes, and tells of a new size",
    staged(async (stage, c) => {
      const [window, buffer] = [await c.window(), c.buffer(400, 300, 0, XRGB)];
      const session = open(c, outputSource(c));
      const log = record(session);
      expect((await capture(c, session, buffer))()).toEqual(["damage 0 0 400 300", "ready"]);
      expect(log.take()).toEqual(["bufferSize 400 300", "shmFormat 1", "done"]);
      const second = await capture(c, session, buffer);
      expect(second()).toEqual([]);
      await dot(c, window, 7, 9);
      expect(second()).toEqual(["damage 7 9 1 1", "ready"]);
      expect(colorsOf(buffer, [7, 9], [8, 9], [100, 9])).toEqual(["00ff00", "ff0000", DESKTOP]);
      const third = await capture(c, session, buffer);
      stage.screens.update(stage.screens.heads()[0], { width: 200 });
      await c.sync();
      expect([third(), log.take()[0]]).toEqual([["failed 1"], "bufferSize 200 300"]);
    }),
  );

  test(
    "copies a covered window with its alpha, and stops when it goes",
    staged(async (_, c) => {
      const window = await c.window(60, 50, 0x80800000);
      await c.window(400, 300, 0xff0000ff);
      const list = record(c.ext_foreign_toplevel_list_v1);
      await c.sync();
      const [handle] = list.made.ext_foreign_toplevel_handle_v1;
      const session = open(c, c.ext_foreign_toplevel_image_capture_source_manager_v1.createSource(handle));
      const [log, buffer] = [record(session), c.buffer(60, 50, 0)];
      await capture(c, session, buffer);
      expect(new Set(buffer.words)).toEqual(new Set([0x80800000]));
      const waiting = await capture(c, session, buffer);
      window.role.destroy();
      await c.sync();
      expect([waiting(), log.take().at(-1)]).toEqual([["failed 2"], "stopped"]);
    }),
  );

  test(
    "follows the cursor, and copies it alone",
    staged(async (stage, c) => {
      const [pointer, image] = [c.wl_seat.getPointer(), c.surface()];
      stage.screens.add({ width: 400, height: 300 });
      await c.window();
      await stage.moveTo(50, 60);
      pointer.setCursor(0, image, 2, 3);
      c.draw(image, 8, 8, 0xff00ff00);
      const cursor = c.ext_image_copy_capture_manager_v1.createPointerCursorSession(outputSource(c), pointer);
      const [log, buffer] = [record(cursor), c.buffer(8, 8, 0)];
      await capture(c, cursor.getCaptureSession(), buffer);
      expect(new Set(buffer.words)).toEqual(new Set([0xff00ff00]));
      await stage.moveTo(51, 60);
      await stage.moveTo(600, 60);
      expect(log.take()).toEqual(["enter", "position 50 60", "hotspot 2 3", "position 51 60", "leave"]);
    }),
  );
});
