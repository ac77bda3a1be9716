import { describe, expect, test } from "bun:test";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createConnection, createServer } from "node:net";
import { pipeline } from "node:stream";
import { launch } from "../../src/lib/testing/index";
import { BLUE, openGuest, RED } from "../backends/guest";
import { swayDesktop } from "../support/desktops";
import { childrenOf, isAlive } from "../support/probe";
import { run, tempFolder, until, WLTK, wltk } from "../support/run";
import { serveHost, serveOn, swayHost, xvfbHost } from "../support/windowed";

const FOOT = ["foot", "--maximized", "-o", "colors.background=203040"];
const FOOT_COLOR = [0x20, 0x30, 0x40, 255];

const shows = (host, x, y, color) =>
  until(async () => (await host.shot()).pixel(x, y).join() === color.join(), `${color} at ${x},${y} of the host`);
const logs = (guest, line) => until(() => guest.log.includes(line), `"${line}" in the guest's log`);
const hasOutput = (session, wanted) =>
  until(async () => Bun.deepMatch(wanted, (await session.outputs())[0]), `an output with ${JSON.stringify(wanted)}`);

/** Whether the host's screen starts with exactly the session's picture, but for the rows of sway's parked cursor. */
async function mirrors(host, session) {
  const [outer, inner] = await Promise.all([host.shot(), session.shot()]);
  const row = ({ data, stride }, y) => Buffer.from(data.subarray(y * stride, y * stride + inner.width * 4));
  return Array.from({ length: Math.min(inner.height, outer.height - 48) }).every((_, y) =>
    row(outer, y).equals(row(inner, y)),
  );
}

describe.each([
  ["sway", swayHost],
  ["Xvfb", xvfbHost],
  ["wltk serve", serveHost],
])("on %s", (_, startHost) => {
  test("foot shows, takes typed text, follows a resize, and ends with the window", async () => {
    await using host = await startHost();
    using folder = tempFolder();
    const typed = Bun.file(folder.file("typed"));
    await using session = await serveOn(host, "--windowed", "--", ...FOOT, "sh", "-c", `cat > ${typed.name}`);
    await shows(host, 1270, 710, FOOT_COLOR);

    await host.type("Hello, host!\n");
    await session.ok("input", "type", "And from within\n");
    await until(async () => (await Bun.file(typed.name).text()) === "Hello, host!\nAnd from within\n");

    await host.resize(640, 480);
    await until(async () => Bun.deepMatch({ width: 640, height: 480 }, (await session.windows())[0]));
    await until(() => mirrors(host, session));
    expect((await host.shot()).pixel(645, 485)).not.toEqual(FOOT_COLOR);

    const children = childrenOf(session.pid);
    await host.close();
    expect(await session.ended()).toMatchObject({ status: 0, left: expect.not.arrayContaining(["inner"]) });
    await until(() => !children.some(isAlive));
  });

  test("pointer, wheel and cursor pass through, Alt-drag moves a window, and lost focus releases keys", async () => {
    await using host = await startHost();
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    await shows(host, 5, 5, BLUE);
    await host.moveTo(50, 40);
    await logs(guest, "at 50,40");
    await until(() => host.showsCursor(50, 40), "the guest's cursor");
    await host.click();
    await host.scrollDown();
    await logs(guest, "wheel 0 120");
    expect(guest.log.filter((line) => line.startsWith("button"))).toEqual(["button 273 down", "button 273 up"]);

    await host.altDrag("50,40", "150,90");
    await until(async () => Bun.deepMatch({ x: 100, y: 50 }, (await session.windows())[0]));
    expect(guest.log).not.toContain("button 272 down");

    await host.hold("q");
    await logs(guest, "press q");
    expect(guest.log).not.toContain("release q");
    await host.blur();
    await logs(guest, "release q");
  });

  test("small changes add up to the whole picture, and losing the host is an error", async () => {
    await using host = await startHost();
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    for (let step = 0; step < 10; step++) await guest.patch({ x: step * 13, y: step * 7, width: 11, height: 5 });
    await until(() => mirrors(host, session));
    process.kill(host.pid, "SIGTERM");
    const { status, stderr } = await session.ended();
    // A compositor that ends does not ask its windows to close.
    expect([status, stderr]).toEqual([125, expect.stringMatching(/^wltk: lost the (compositor|X server) that .*\n$/)]);
  });
});

describe("on Wayland", () => {
  test("sway's scale is followed as it changes, pixel for pixel", async () => {
    await using host = await swayHost("output * scale 2");
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    await hasOutput(session, { name: "WL-1", scale: 2, width: 640, height: 360 });
    await until(() => mirrors(host, session));
    await host.moveTo(50, 40);
    await logs(guest, "at 50,40");
    await host.message("output * scale 1.25");
    await hasOutput(session, { scale: 1.25, width: 1024, height: 576 });
  });

  test("a fractional scale is followed, and touch passes through", async () => {
    await using host = await serveHost("1200x900@1.5");
    await using session = await serveOn(host, "--windowed", "--size", "600x400");
    using guest = await openGuest({ display: session.display });
    await hasOutput(session, { scale: 1.5, width: 600, height: 400 });
    await until(() => mirrors(host, session));
    await host.ok("input", "tap", "30,20");
    await logs(guest, "touch 30,20");
  });

  test("each output has a window, which follows a mode that a client sets", async () => {
    await using host = await serveHost();
    await using session = await serveOn(host, "--windowed", "--size", "300x200", "--size", "400x300@2");
    const windows = async () => (await host.windows()).map(({ title, width, height }) => `${title} ${width}x${height}`);
    await until(async () => (await windows()).join() === "wltk (WL-1) 300x200,wltk (WL-2) 400x300");
    expect(await session.outputs()).toMatchObject([
      { x: 0, scale: 1 },
      { x: 300, scale: 2, width: 200 },
    ]);
    await run(["wlr-randr", "--output", "WL-2", "--custom-mode", "500x100"], { env: session.env });
    await until(async () => (await windows()).includes("wltk (WL-2) 500x100"));
  });

  test("the host is sent only damage, and within a socket pair there is a window too", async () => {
    using folder = tempFolder();
    const [log, display] = [folder.file("log"), folder.file("inner")];
    const inner = [WLTK, "serve", "--windowed", "--socket", display];
    await using _ = Bun.spawn([WLTK, "serve", "--socketpair", "--", "env", "WAYLAND_DEBUG=client", ...inner], {
      stdio: ["ignore", "ignore", Bun.file(log)],
    });
    using guest = await until(() => openGuest({ display }).catch(() => null));
    await guest.patch({ x: 0, y: 0, width: 1, height: 1 });
    const damage = () => readFileSync(log, "utf8").match(/damage_buffer\(.*\)/g);
    await until(() => damage().some((line) => /\(0, 0, (1, 1|200, 100)\)/.test(line)));
    await guest.patch({ x: 10, y: 20, width: 30, height: 40 });
    await until(() => damage().at(-1) === "damage_buffer(10, 20, 30, 40)");
    expect(damage().filter((line) => line.includes("1280"))).toHaveLength(1);
  });

  test("a key that a new keyboard holds already is not lost", async () => {
    await using sway = await swayDesktop();
    const awaitWindow = () => sway.ok("wait", "window", "app_id=wltk");
    await using session = await serveOn({ ...sway, awaitWindow }, "--windowed");
    using guest = await openGuest({ display: session.display });
    // Stopped, it is sure to be too late for the press.
    process.kill(session.pid, "SIGSTOP");
    try {
      const typist = sway.start(["sh", "-c", "WAYLAND_DEBUG=1 exec wtype -P h -s 100000 2>&1"]);
      await until(() => /\.key\(.*\.done\(/s.test(typist.output), "sway to take the press");
    } finally {
      process.kill(session.pid, "SIGCONT");
    }
    await logs(guest, "press h");
  });

  test("programs go on drawing while the window is hidden", async () => {
    await using host = await swayHost();
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    await host.message("workspace 2");
    for (let x = 0; x < 5; x++) await guest.patch({ x, y: 0, width: 1, height: 1 });
    expect((await session.shot()).pixel(4, 0)).toEqual(RED);
    await host.message("workspace 1");
    await shows(host, 4, 0, RED);
  });
});

describe("on X11", () => {
  test("the server's layout is followed as it changes, and a held key is pressed once", async () => {
    await using host = await xvfbHost();
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    await host.xdotool("key", "29");
    await logs(guest, "release y");
    await run(["setxkbmap", "de"], { env: host.env });
    await host.xdotool("key", "29", "key", "shift+47");
    await logs(guest, "press Odiaeresis");
    await host.xdotool("keydown", "a", "sleep", "0.9", "keyup", "a", "key", "b");
    await logs(guest, "press b");
    const presses = guest.log.filter((line) => /^press \w$/.test(line));
    expect(presses).toEqual(["press y", "press z", "press a", "press b"]);
  });

  test("a character that xdotool puts on a spare key arrives", async () => {
    await using host = await xvfbHost();
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    // It takes the character off the key again after a fraction of the delay, which a busy machine can miss.
    await until(() => host.xdotool("type", "--delay", 300, "é").then(() => guest.log.includes("press eacute")));
  });

  test("a server that cannot share memory with us, as over ssh, is sent the pixels", async () => {
    await using host = await xvfbHost();
    const unix = `/tmp/.X11-unix/X${host.env.DISPLAY.slice(1)}`;
    await using tunnel = createServer((socket) => pipeline(socket, createConnection(unix), socket, () => {}));
    await once(tunnel.listen(0, "127.0.0.1"), "listening");
    await using session = await serveOn(host, "--x11-display", `127.0.0.1:${tunnel.address().port - 6000}`);
    using _guest = await openGuest({ display: session.display });
    await shows(host, 5, 5, BLUE);
  });

  test("a server that does not answer is given up on", async () => {
    await using host = await xvfbHost();
    process.kill(host.pid, "SIGSTOP");
    expect(await wltk(["serve", "--windowed"], { env: host.env })).toMatchObject({
      status: 125,
      stderr: expect.stringContaining(`waiting for the X11 display ${host.env.DISPLAY} to answer`),
    });
  });

  test.each([
    ["with MIT-SHM", {}, true],
    ["without MIT-SHM or RENDER", { args: ["-extension", "MIT-SHM", "-extension", "RENDER"] }, false],
    ["at a depth of 16", { depth: 16 }, true],
  ])("the picture shows %s, and again after it was covered", async (_, options, shares) => {
    await using host = await xvfbHost(options);
    await using session = await serveOn(host, "--windowed");
    using guest = await openGuest({ display: session.display });
    await guest.patch({ x: 11, y: 11, width: 3, height: 3 });
    await shows(host, 13, 13, RED);
    const window = await host.find();
    await host.xdotool("windowunmap", "--sync", window, "windowmap", "--sync", window);
    await shows(host, 14, 14, BLUE);
    expect(readFileSync(`/proc/${host.pid}/maps`, "utf8").includes("wltk-picture")).toBe(shares);
  });

  test("each output has a window, and destroying one ends the session", async () => {
    await using host = await xvfbHost();
    await using session = await serveOn(host, "--windowed", "--size", "300x200", "--size", "400x300@2");
    using guest = await openGuest({ display: session.display });
    await session.ok("windows", "move", "guest", "300,0");
    await host.moveTo(340, 60);
    await logs(guest, "at 20,30");
    await host.xdotool("search", "--name", "X11-2", "windowclose");
    expect(await session.ended()).toMatchObject({ status: 0, stderr: "" });
  });
});

test("a person can watch a test", async () => {
  await using host = await serveHost();
  await using app = await launch(FOOT, { size: "400x300", windowed: { waylandDisplay: host.display } });
  expect((await (await app.window("foot")).screenshot()).pixel(390, 290)).toEqual(FOOT_COLOR);
  await shows(host, 390, 290, FOOT_COLOR);
});

describe("choosing a backend", () => {
  const outputName = async (args, env) => {
    const { stdout, stderr } = await wltk(["serve", ...args, "--", WLTK, "globals", "--json"], { env });
    return stderr || JSON.parse(stdout).outputs[0].name;
  };

  test("Wayland comes first, X11 is the fallback, and flags beat the environment", async () => {
    await using wayland = await serveHost();
    await using x11 = await xvfbHost();
    const both = { ...wayland.env, ...x11.env };
    expect(await outputName([], both)).toBe("HEADLESS-1");
    expect(await outputName(["--windowed"], both)).toBe("WL-1");
    expect(await outputName(["--windowed"], { ...both, WAYLAND_DISPLAY: "gone" })).toBe("X11-1");
    expect(await outputName(["--x11-display", x11.env.DISPLAY], wayland.env)).toBe("X11-1");
    expect(await outputName(["--wayland-display", wayland.display], x11.env)).toBe("WL-1");
    expect(await outputName(["--wayland-display", "gone"], both)).toMatch(/tried Wayland \([^()]*\)\n$/);
  });

  test.each([[[]], [["--", "echo", "started"]]])("with none, the status is 125 and nothing runs: %j", async (rest) => {
    using folder = tempFolder();
    expect(await wltk(["serve", "--windowed", ...rest])).toMatchObject({
      status: 125,
      stdout: "",
      stderr: "wltk: cannot open a window: neither WAYLAND_DISPLAY nor DISPLAY is set\n",
    });
    const env = { WAYLAND_DISPLAY: folder.file("gone"), DISPLAY: "nonsense" };
    expect(await wltk(["serve", "--windowed", ...rest], { env })).toMatchObject({
      status: 125,
      stdout: "",
      stderr: expect.stringMatching(/tried Wayland \(no compositor at .*gone.*\), then X11 \(.*nonsense.*\)\n$/),
    });
  });
});
