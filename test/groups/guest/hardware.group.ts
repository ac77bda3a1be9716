// The backends for a console, judged by what QEMU shows and by the input that it sends. The tests share one boot, and
// those of a block share one compositor, so each leaves things as it found them.

import { afterAll, beforeAll, describe, expect, setDefaultTimeout, test } from "bun:test";
import { DEVICES, fingers, penTap } from "./devices";
import { eventually, PATIENCE, readPpm, startGuest } from "./guest";

setDefaultTimeout(2 * PATIENCE);

const [DESKTOP, TERMINAL, GREEN, BLUE] = ["303840", "204060", "00ff00", "0000ff"];
const AS_USER = "setpriv --reuid=65534 --regid=65534 --clear-groups env HOME=/tmp";
const SOCKET = "/tmp/display";
const CLIENT = `env WAYLAND_DISPLAY=${SOCKET}`;
/** A terminal that reports clicks, and writes all that it gets to /shared/typed. */
const FOOT = `foot -w 300x200 -o colors.background=${TERMINAL} sh -c 'stty raw -echo; printf "\\033[?1000h\\033[?1006hready"; cat >/shared/typed'`;
const DMABUF_EGL = "weston-simple-dmabuf-egl -d /dev/dri/card0";

let guest = null;
beforeAll(async () => {
  guest = await startGuest();
  await guest.run("modprobe vgem && modprobe vivid n_devs=1 node_types=0x1 num_inputs=1 input_types=0x00");
});
afterAll(() => guest?.[Symbol.asyncDispose]());

async function serve(flags, user = "") {
  await guest.run(`rm -f /shared/typed ${SOCKET}*`);
  const server = await guest.start("serve", `${user} wltk serve --socket ${SOCKET} ${flags} -- ${FOOT}`);
  await eventually(async () => {
    if (!(await server.isRunning())) throw new Error(`serve has ended: ${server.log()}`);
    return (await guest.attempt("test -e /shared/typed")).status === 0;
  }, "foot to start");
  return server;
}

async function capture(command = "grim -t ppm") {
  await guest.run(`${CLIENT} ${command} /shared/shot.ppm`);
  return readPpm(guest.read("shot.ppm"));
}

/** Waits until a monitor shows the very pixels of a capture that has `color` at 100,100. */
async function expectShown(color, { device = "gpu", head = 0, command = undefined } = {}) {
  await eventually(async () => (await guest.screen(device, head)).colorAt(100, 100) === color, `${color} to show`);
  await eventually(
    async () => (await capture(command)).rgb.equals((await guest.screen(device, head)).rgb),
    "the capture to show",
  );
}

const typed = () => guest.read("typed").toString();
const expectTyped = (pattern) => eventually(() => pattern.test(typed()), `${pattern} in the terminal`);
const kmsState = () => guest.run("cat /sys/kernel/debug/dri/0/state");

async function expectKeysAndClick() {
  await guest.press("shift", "h");
  await guest.press("i");
  await guest.point(0.05, 0.05);
  await guest.click();
  await expectTyped(/Hi.\[<0;\d;\dM.\[<0;\d;\dm$/);
}

/** It shows text again, at its own size, and its keyboard works. */
async function expectUsableConsole() {
  const text = `seen${Date.now() % 1000}`;
  await guest.run(`printf '\\033[42m\\033[2J\\033[H' >/dev/tty1`);
  await eventually(async () => (await guest.screen()).colorAt(400, 300) === "00aa00", "the console to show");
  await using reader = await guest.start("console", "sh -c 'echo open; exec cat' </dev/tty1");
  // Keys are dropped while nobody has the terminal open.
  await eventually(() => reader.log().includes("open"));
  for (const key of [...text, "ret"]) await guest.press(key);
  await eventually(() => reader.log().includes(text), "keys to reach the console");
  await guest.run(`printf '\\033c' >/dev/tty1`);
  expect((await guest.screen()).size).toBe("800x600");
}

/** A program that reads what `tell` says from a pipe. */
async function startListener(name, command) {
  await guest.run(`rm -f ${name}; mkfifo ${name}`);
  const program = await guest.start(name, `${command} <>${name}`);
  return Object.assign(program, { tell: (...lines) => guest.run(`echo '${lines.join("\n")}' >${name}`) });
}

/** Where weston-simple-dmabuf-egl's square has its green and its red corner. OpenGL's +y, and green, belong on top. */
function expectSquareUpright({ rgb, size }) {
  const rowOfMost = (channel) => {
    const purity = (at) => 2 * rgb[at + channel] - rgb[at] - rgb[at + 1] - rgb[at + 2];
    let best = 0;
    for (let at = 0; at < rgb.length; at += 3) if (purity(at) > purity(best)) best = at;
    expect(purity(best)).toBeGreaterThan(200);
    return Math.floor(best / 3 / Number.parseInt(size, 10));
  };
  expect(rowOfMost(0) - rowOfMost(1)).toBeGreaterThan(100);
}

describe("DRM on virtio-gpu, as a user through seatd", () => {
  let [seatd, server] = [null, null];
  beforeAll(async () => {
    seatd = await guest.start("seatd", "seatd -u nobody");
    await eventually(() => seatd.log().includes("started"));
    server = await serve("--drm", AS_USER);
  });
  afterAll(async () => {
    await server?.stop();
    await seatd?.stop();
  });

  test("foot shows as wltk shot sees it, and gets keys and a click", async () => {
    await expectShown(TERMINAL, { command: "wltk shot" });
    await expectKeysAndClick();
    await guest.run(`${CLIENT} wltk input type é`);
    await expectTyped(/é$/);
  });

  test("the cursor is on its own plane", async () => {
    await guest.point(0.5, 0.5);
    await eventually(async () => /crtc-pos=64x64\+(39\d|400)\+(29\d|300)/.test(await kmsState()), "the cursor's plane");
    await expectShown(TERMINAL);
  });

  test("a second compositor is told who has the console", async () => {
    for (const command of ["wltk serve --framebuffer", `${AS_USER} wltk serve --drm`]) {
      expect(await guest.attempt(`${command} -- true`)).toEqual({
        status: 125,
        output: expect.stringMatching(/another compositor holds .*Ctrl\+Alt\+F3/),
      });
    }
    await expectShown(TERMINAL);
  });

  test("a second monitor comes and goes", async () => {
    await guest.plugMonitor(640, 480);
    await expectShown(DESKTOP, { head: 1, command: "grim -t ppm -o Virtual-2" });
    expect((await capture()).size).toBe("1440x600");
    await guest.plugMonitor(0, 0);
    await eventually(async () => (await capture()).size === "800x600");
  });

  test("output management sets a listed mode and a transform, and no other mode", async () => {
    const randr = (change) => guest.attempt(`${CLIENT} wlr-randr --output Virtual-1 ${change}`);
    expect((await randr("--custom-mode 801x600")).status).not.toBe(0);
    await randr("--mode 1024x768");
    await eventually(async () => (await guest.screen()).size === "1024x768");
    await expectShown(TERMINAL);
    // Turned by a quarter counter-clockwise, the top left corner is at the bottom left.
    await randr("--transform 90");
    await eventually(async () => (await guest.screen()).colorAt(100, 700) === TERMINAL);
    await randr("--transform normal --mode 800x600@74.999");
    await eventually(async () => (await guest.screen()).size === "800x600");
    await expectShown(TERMINAL);
  });

  test("wlsunset's ramp reaches the monitor", async () => {
    await using sunset = await guest.start("sunset", `${CLIENT} wlsunset -t 2000 -T 2001 -l 0 -L 0`);
    await eventually(async () => /^20[12].[01].$/.test((await guest.screen()).colorAt(100, 100)), "a warm picture");
    await sunset.stop();
    await expectShown(TERMINAL);
  });

  test("a USB keyboard comes, types with repeat, shows Caps Lock, and goes with a key down", async () => {
    const lights = async () => (await guest.attempt("cat /sys/class/leds/*capslock/brightness")).output.trim();
    await guest.press("caps_lock");
    await guest.qemu("device_add", { driver: "usb-kbd", id: "usb" });
    await eventually(async () => (await lights()) === "1\n1", "both lights");
    await guest.key("u", true);
    await expectTyped(/UUU$/);
    await guest.qemu("device_del", { id: "usb" });
    await eventually(async () => (await lights()) === "1");
    await guest.press("caps_lock");
    await guest.press("v");
    await expectTyped(/U(u*)v$/);
    expect(await lights()).toBe("0");
  });

  test("weston-simple-dmabuf-egl shows the right way up", async () => {
    await using _ = await guest.start("egl", `${CLIENT} ${DMABUF_EGL}`);
    await eventually(
      async () =>
        (await guest.screen()).colorAt(280, 280) !== DESKTOP || (await guest.screen()).colorAt(250, 250) !== DESKTOP,
    );
    expectSquareUpright(await guest.screen());
  });

  test("waylandsink shows vivid's dmabufs, with their caption on top", async () => {
    const pipeline = "v4l2src io-mode=dmabuf ! video/x-raw,format=BGRx,width=640,height=360 ! waylandsink";
    // Looking through all of GStreamer's plug-ins would take minutes.
    await guest.run(
      "mkdir -p gst; ln -sf /usr/lib/*/gstreamer-1.0/libgst{coreelements,video4linux2,waylandsink}.so gst",
    );
    await using player = await guest.start(
      "video",
      `${CLIENT} GST_PLUGIN_SYSTEM_PATH=gst WAYLAND_DEBUG=client gst-launch-1.0 ${pipeline}`,
    );
    const screen = await eventually(async () => {
      const shown = await guest.screen();
      return shown.colorAt(150, 300) === "bfbf00" && shown;
    }, "the yellow bar");
    const isPlain = (from, to) =>
      Array.from({ length: to - from }, (_, y) => screen.colorAt(150, from + y)).every((color) => color === "bfbf00");
    expect([isPlain(40, 150), isPlain(250, 360)]).toEqual([false, true]);
    expect(player.log()).toMatch(/zwp_linux_buffer_params_v1.\d+\.created/);
  });

  test("wltk globals reads the feedback as wayland-info does", async () => {
    const { dmabuf } = JSON.parse(await guest.run(`${CLIENT} wltk globals --json`));
    const theirs = await guest.run(`${CLIENT} wayland-info -i dmabuf`);
    expect(dmabuf.mainDevice).toBe("226:128");
    expect(theirs).toContain("main device: 0xE280");
    expect(theirs.match(/ = '....'; /g)).toHaveLength(Object.values(dmabuf.tranches[0].formats).flat().length);
  });

  describe("with a window that tells what it gets", () => {
    let probe = null;
    let seen = 0;
    /** Waits for lines that follow those last waited for. */
    const expectLog = async (pattern) => {
      const match = await eventually(
        () => pattern.exec(probe.log().slice(seen)),
        `${pattern} in ${probe.log().slice(seen)}`,
      );
      seen += match.index + match[0].length;
    };
    async function plugIn(name) {
      const count = async () => Number(await guest.run(`ls -l /proc/${server.pid}/fd | grep -c 'input/event[0-9]*$'`));
      const before = await count();
      const device = await startListener(name, `uinput ${name}`);
      await device.tell(...DEVICES[name]);
      await eventually(async () => (await count()) > before, `the ${name} to be opened`);
      return device;
    }
    beforeAll(async () => {
      probe = await startListener("probe", `${CLIENT} bun /opt/wltk/bin/probe.js`);
      await expectShown(GREEN);
    });
    afterAll(() => probe?.stop());

    test("a mouse comes, moves and scrolls", async () => {
      await guest.point(0.5, 0.5);
      const count = async () => Number(await guest.run(`ls -l /proc/${server.pid}/fd | grep -c 'input/event[0-9]*$'`));
      const before = await count();
      await guest.qemu("device_add", { driver: "usb-mouse", id: "mouse" });
      await eventually(async () => (await count()) > before, "the mouse to be opened");
      await guest.input(["rel", { axis: "x", value: 30 }]);
      await expectLog(/pointer motion 4[0-9][0-9.]*(?<!400) 300\n/);
      await guest.click("wheel-down");
      await expectLog(/axisValue120 0 120/);
      await guest.qemu("device_del", { id: "mouse" });
    });

    test("a touch screen's two fingers arrive where they are", async () => {
      await using screen = await plugIn("touchscreen");
      await screen.tell(
        ...fingers(0, () => [
          [250, 500],
          [750, 250],
        ]),
      );
      await expectLog(
        /down wl_surface 0 (199|200)\S* (299|300).*\n.*down wl_surface 1 (599|600)\S* (149|150).*\n.*frame\n.*up 0\n.*up 1/,
      );
    });

    test("a touchpad swipes and pinches", async () => {
      await using pad = await plugIn("touchpad");
      await pad.tell(...fingers(30, (step) => [200, 350, 500].map((x) => [x + 10 * step, 500])));
      await expectLog(/swipe begin wl_surface 3\n.*update \d.*?swipe end 0/s);
      await pad.tell(
        ...fingers(30, (step) => [-1, 1].map((side) => [500 + side * (100 + 8 * step), 500 + side * (100 + 8 * step)])),
      );
      await expectLog(/pinch begin wl_surface 2\n.*update \S+ \S+ [23]\..*?pinch end 0/s);
    });

    test("a tablet's pen presses where it is", async () => {
      await using tablet = await plugIn("tablet");
      await tablet.tell(...penTap(500, 250, 500));
      await expectLog(
        /name tablet.*proximityIn.*motion (399|400)\S* (149|150).*pressure 3\d{4}.*tablet down.*tablet up.*proximityOut/s,
      );
    });

    test("another terminal takes the screen and gives it back, with no key stuck", async () => {
      for (const key of ["a", "ctrl", "alt", "f2"]) await guest.key(key, true);
      await eventually(async () => (await guest.screen()).colorAt(100, 100) === "000000", "the other terminal");
      for (const code of [29, 30, 56]) await eventually(() => probe.log().slice(seen).includes(`key ${code} 0`));
      for (const key of ["a", "ctrl", "alt", "f2"]) await guest.key(key, false);
      expect((await capture()).colorAt(100, 100)).toBe(GREEN);
      await guest.press("ctrl", "alt", "f1");
      await expectShown(GREEN);
      await guest.press("b");
      await expectLog(/modifiers 0 0 0 0\n(?:(?!keyboard).*\n)*keyboard key 48 1/);
      expect(probe.log()).not.toContain("key 60");
    });

    test("the monitor sleeps and wakes, and frames are presented at its rate", async () => {
      await probe.tell("power 0");
      await eventually(async () => !(await kmsState()).includes("active=1"), "the CRTC to stop");
      await probe.tell("power 1");
      await eventually(async () => (await kmsState()).includes("active=1"), "the CRTC to start");
      await expectShown(GREEN);
      await probe.tell("draw");
      await expectLog(/presentation presented 13333\d{3} /);
    });

    test("a commit waits for its dmabuf's fence, while the compositor serves on", async () => {
      await probe.tell(`fence /dev/dri/${await guest.run("ls /sys/devices/*/vgem/drm | grep card")}`);
      await expectLog(/did fence/);
      expect((await guest.screen()).colorAt(100, 100)).toBe(GREEN);
      await probe.tell("signal");
      await expectShown(BLUE);
    });
  });

  test("after a signal the console is as it was, and nothing was complained of", async () => {
    await guest.run(`${CLIENT} wlr-randr --output Virtual-1 --mode 1024x768`);
    await server.stop();
    await expectUsableConsole();
    expect(server.log()).not.toContain("wltk:");
  });
});

describe("as root, without a daemon", () => {
  test("foot shows on bochs by DRM, through an effect; and after SIGKILL the console is usable", async () => {
    await using server = await serve("--drm --device /dev/dri/card1 --effect invert --xwayland");
    await expectShown("dfbf9f", { device: "bochs", command: "wltk shot" });
    await expectKeysAndClick();
    await expectShown("dfbf9f", { device: "bochs", command: "grim -c -t ppm" });
    await using _ = await guest.start(
      "x11",
      `env $(tr '\\0' '\\n' </proc/$(pgrep -x foot)/environ | grep -E '^(DISPLAY|XAUTHORITY)=') xlogo -bg red -fg red -geometry 600x450`,
    );
    await eventually(async () => (await guest.screen("bochs")).colorAt(300, 300) === "00ffff", "an X11 window");
    await server.stop("KILL");
    await expectUsableConsole();
  });

  test("a headset is no output, and a program that leases it drives it until it is unplugged", async () => {
    // The kernel knows a headset by its maker and product: this makes QEMU's monitor an HTC Vive.
    await guest.run("cp /sys/class/drm/card0-Virtual-1/edid /shared/edid");
    const edid = guest.read("edid");
    edid.set([0x22, 0xd2, 0x01, 0xaa], 8);
    edid[127] = -edid.subarray(0, 127).reduce((sum, byte) => sum + byte);
    await Bun.write(`${guest.folder}/shared/headset`, edid);
    const override = "/sys/kernel/debug/dri/0/Virtual-2/edid_override";
    await guest.run(`cat /shared/headset >${override}`);
    await guest.plugMonitor(800, 600);
    await using _server = await serve("--drm --device /dev/dri/card0");
    await using probe = await startListener("probe", `${CLIENT} bun /opt/wltk/bin/probe.js`);
    await probe.tell("lease");
    await eventually(() => probe.log().includes("did lease"), "the lease");
    expect(probe.log()).toContain("leased Virtual-2, errno 0");
    await eventually(
      async () => (await guest.screen("gpu", 1)).colorAt(100, 100) === "ffffff",
      "the headset's picture",
    );
    expect((await capture()).size).toBe("800x600");
    await guest.plugMonitor(0, 0);
    await eventually(() => probe.log().includes("lease finished"), "the lease to end");
    await guest.run(`printf reset >${override}`);
  });

  test("foot shows on bochs by fbdev", async () => {
    await using server = await serve("--framebuffer --device /dev/fb1");
    await expectShown(TERMINAL, { device: "bochs", command: "wltk shot" });
    await expectKeysAndClick();
    await server.stop();
    await expectUsableConsole();
  });

  // The terminal's colour as bytes. vfb has red in a pixel's lowest bits, unlike the other screens.
  test.each([
    [16, "0462"],
    [24, "204060"],
  ])("fbdev draws at %i bits, with rows that are longer than the picture", async (bits, pixel) => {
    await guest.run(`modprobe vfb vfb_enable=1; fbset -fb /dev/fb2 -g 320 240 333 240 ${bits}`);
    const stride = Number(await guest.run("cat /sys/class/graphics/fb2/stride"));
    const pixelAt = (x, y) => guest.run(`busybox xxd -p -s ${y * stride + (x * bits) / 8} -l ${bits / 8} /dev/fb2`);
    await using _ = await serve("--framebuffer --device /dev/fb2");
    await eventually(async () => (await pixelAt(299, 199)) === pixel, "the window's corner");
    expect([await pixelAt(300, 199), await pixelAt(299, 200)]).not.toContain(pixel);
  });

  test.each([
    [`${AS_USER} wltk serve --drm`, 125, /no permission to use the console's devices; .*seatd/],
    [`${AS_USER} wltk serve --framebuffer`, 125, /no permission to open \/dev\/fb0; join the group/],
    ["wltk serve --drm --size 123x45", 2, /Virtual-1 cannot show 123x45; it has 800x600, /],
  ])("%s fails, and says why", async (command, status, message) => {
    expect(await guest.attempt(`${command} -- true`)).toEqual({ status, output: expect.stringMatching(message) });
    await expectUsableConsole();
  });
});

test("the OpenGL example shows a dmabuf the right way up", async () => {
  await using example = await guest.start(
    "example",
    `env DRM_DEVICE=/dev/dri/card0 bun /opt/wltk/bin/opengl.js ${DMABUF_EGL}`,
  );
  const [display] = await eventually(() => /^\S*wltk-\d+$/m.exec(example.log()), "the example to listen");
  const shot = await eventually(async () => {
    const picture = await capture(`WAYLAND_DISPLAY=${display} grim -t ppm`);
    return picture.colorAt(5, 250) !== picture.colorAt(700, 500) && picture;
  }, "the window");
  expectSquareUpright(shot);
});

test("wltk globals reads Weston's dmabuf formats as wayland-info does", async () => {
  const flags = "--backend=drm-backend.so --drm-device=card0 --tty=3 --shell=kiosk-shell.so --socket=weston";
  await using weston = await guest.start("weston", `weston ${flags}`);
  await eventually(() => weston.log().includes("kiosk-shell.so'"), "Weston to start");
  const theirs = await guest.run("WAYLAND_DISPLAY=weston wayland-info -i dmabuf");
  const { dmabuf } = JSON.parse(await guest.run("WAYLAND_DISPLAY=weston wltk globals --json"));
  const { formats } = dmabuf.tranches[0];
  expect(Object.keys(formats)).toContain("xrgb8888");
  expect(Object.values(formats).flat()).toHaveLength(theirs.match(/ = '....'; /g).length);
});
