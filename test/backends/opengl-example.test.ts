import { expect, test } from "bun:test";
import { connect } from "../../src/lib/client/index";
import { Image } from "../../src/lib/image/image";
import { startProgram } from "../../src/lib/process/program";
import { actorOn } from "../support/actor";
import { ROOT, run, tempFolder, until } from "../support/run";

test("the OpenGL example draws shm buffers, turned and blended", async () => {
  using folder = tempFolder();
  let printed = "";
  await using _ = startProgram([process.execPath, `${ROOT}/examples/opengl.ts`, "sleep", "1000"], {
    env: { DRM_DEVICE: folder.file("none"), XDG_RUNTIME_DIR: folder.path },
    stdio: ["ignore", (bytes) => (printed += Buffer.from(bytes)), "inherit"],
  });
  const display = folder.file((await until(() => printed)).trim().split("/").at(-1));
  using connection = await connect({ display });
  const c = actorOn(connection);
  await c.window(100, 100, 0xff0000ff);
  const turned = c.toplevel();
  // Turned by a quarter counter-clockwise, so the buffer's bottom left corner is the window's top left.
  turned.surface.setBufferTransform(1);
  await turned.map(20, 40, (x, y) => (x < 10 && y >= 20 ? 0xff00ff00 : 0x80800000));
  const done = turned.surface.frame().next("done");
  turned.surface.commit();
  await done;
  const image = await Image.decode((await run(["grim", "-"], { env: { WAYLAND_DISPLAY: display } })).bytes);
  expect([image.pixel(5, 5), image.pixel(45, 45), image.pixel(75, 55)]).toEqual([
    [0, 0, 255, 255],
    [0, 255, 0, 255],
    [128, 0, 127, 255],
  ]);
});
