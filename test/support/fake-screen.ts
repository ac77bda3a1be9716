// A compositor that only hands out given bytes, for the formats and failures that no real one here can produce.

import { writeSync } from "node:fs";
import { ExtOutputImageCaptureSourceManagerV1 } from "../../protocols/ext-image-capture-source-v1";
import { ExtImageCopyCaptureManagerV1 } from "../../protocols/ext-image-copy-capture-v1";
import { WlOutput, WlShm } from "../../protocols/wayland";
import { ZwlrScreencopyManagerV1 } from "../../protocols/wlr-screencopy-unstable-v1";
import { Fd } from "../../src/lib/ffi/fd";
import { Display } from "../../src/lib/server/core/display";
import { Global } from "../../src/lib/server/core/global";

/** Advertises an interface, and hands each resource to `bind`. */
export function advertise(display, iface, version, bind) {
  return Object.assign(new Global(display, iface, { version }), { bind });
}

/**
 * Each screen is { x, width, height, format, rows, stride?, transform?, yInvert?, fault? }, where `rows` holds each
 * row's bytes and `fault` is "fails" or "hangs". `protocols` has "ext", "wlr1" or "wlr3". `used` names those asked.
 */
export function fakeScreens(screens, protocols) {
  const display = new Display();
  const used = new Set();
  const behind = new WeakMap();
  const strideOf = ({ stride, rows }) => stride ?? rows[0].length;
  const fill = (buffer, screen) => {
    const { file, stride } = behind.get(buffer);
    for (const [y, row] of screen.rows.entries())
      writeSync(file.number, Uint8Array.from(row), 0, row.length, y * stride);
  };

  advertise(display, WlShm, 1, (shm) =>
    shm.handle({
      createPool(pool, fd) {
        const file = new Fd(fd.take());
        display.onDestroy(() => file.close());
        pool.handle({
          createBuffer: (buffer, _offset, _width, _height, stride) => behind.set(buffer, { file, stride }),
        });
      },
    }),
  );

  for (const [index, screen] of screens.entries()) {
    advertise(display, WlOutput, 4, (output) => {
      behind.set(output, screen);
      output.send("geometry", screen.x ?? 0, 0, 0, 0, 0, "", "", screen.transform ?? 0);
      output.send("mode", WlOutput.Mode.current, screen.width, screen.height, 60_000);
      output.send("name", `FAKE-${index + 1}`);
      output.send("done");
    });
  }

  function captureOutput(frame, _cursor, output) {
    const screen = behind.get(output);
    used.add("wlr");
    frame.send("buffer", screen.format, screen.width, screen.height, strideOf(screen));
    frame.send("bufferDone");
    frame.handle({
      copy(buffer) {
        if (screen.fault) return screen.fault === "fails" && frame.send("failed");
        fill(buffer, screen);
        frame.send("flags", Number(screen.yInvert ?? false));
        frame.send("ready", 0, 0, 0);
      },
    });
  }

  function createSession(session, source) {
    const screen = behind.get(source);
    used.add("ext");
    session.send("bufferSize", screen.width, screen.height);
    session.send("shmFormat", screen.format);
    session.send("done");
    session.handle({
      createFrame: (frame) =>
        frame.handle({
          attachBuffer: (buffer) => fill(buffer, screen),
          capture() {
            if (screen.fault) return screen.fault === "fails" && frame.send("failed", 0);
            frame.send("transform", screen.transform ?? 0);
            frame.send("ready");
          },
        }),
    });
  }

  for (const protocol of protocols) {
    if (protocol === "ext") {
      const createSource = (source, output) => behind.set(source, behind.get(output));
      advertise(display, ExtOutputImageCaptureSourceManagerV1, 1, (sources) => sources.handle({ createSource }));
      advertise(display, ExtImageCopyCaptureManagerV1, 1, (manager) => manager.handle({ createSession }));
    } else {
      advertise(display, ZwlrScreencopyManagerV1, Number(protocol.at(-1)), (manager) =>
        manager.handle({ captureOutput }),
      );
    }
  }
  return Object.assign(display, { used });
}
