import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { serveDesktop, swayDesktop } from "../support/desktops";
import { cleanEnv, tempFolder, until, wltk } from "../support/run";

const MESSAGE_HEADER = 8;
const SYNC_HEADER = Buffer.from(Uint32Array.of(1, (MESSAGE_HEADER + 4) << 16).buffer);

const COMMANDS = [
  [["globals"]],
  [["globals", "--watch"]],
  [["shot", "-"]],
  [["windows"]],
  [["input", "move", "1,1", "sleep", "10ms", "click"]],
  [["wait", "window", "none"]],
  [["wait", "gone", "foot"]],
  [["wait", "idle", "--for", "100ms"]],
];

/**
 * Stands between a command and the compositor, and fails in its place at the command's Nth round trip. It passes no
 * descriptors on, so a command that sends one loses its compositor there at the latest.
 */
function failingRelay(path, display, roundTrip, fail) {
  const sockets = [];
  const relay = {
    failed: false,
    [Symbol.dispose]: () => [server.close(), ...sockets.map((socket) => socket.destroy())],
  };
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const compositor = connect(display);
    let seen = 0;
    sockets.push(
      client.on("error", () => {}),
      compositor.on("error", () => {}),
    );
    compositor.pipe(client);
    client.on("data", (bytes) => {
      if (bytes.includes(SYNC_HEADER) && ++seen === roundTrip) {
        relay.failed = true;
        fail(client);
      }
      if (!relay.failed) compositor.write(bytes);
    });
  }).listen(path);
  return relay;
}

describe.each([
  ["dies", (client) => client.destroy(), /^wltk: lost the connection to the compositor: .*\n$/],
  ["freezes", () => {}, /^wltk: timed out after 1 s waiting for .*\n$/],
])("when the compositor %s", (_, fail, message) => {
  test.each(COMMANDS)("at any round trip, %j ends with an error", async (args) => {
    await using desktop = await swayDesktop();
    const results = await Promise.all(
      [1, 2, 3, 4, 5].map(async (roundTrip) => {
        const display = desktop.file(`relay-${roundTrip}`);
        using relay = failingRelay(display, desktop.display, roundTrip, fail);
        const { status, stderr } = await wltk([...args, "--display", display, "--timeout", "1"]);
        return relay.failed ? { status, stderr } : [];
      }),
    );
    expect(results.flat().length).toBeGreaterThan(1);
    for (const result of results.flat()) expect(result).toEqual({ status: 1, stderr: expect.stringMatching(message) });
  });
});

describe.each([
  ["SIGKILL", "lost the connection to the compositor"],
  ["SIGSTOP", "timed out after"],
])("after %s to the compositor", (signal, message) => {
  test("typing, and waits for a window to go or for stillness, end with an error", async () => {
    await using desktop = await serveDesktop();
    const typed = desktop.file("typed");
    await desktop.terminal("busy", "000000", `while :; do date +%N; sleep 0.02; done & read line; > ${typed}; cat`);
    const results = [
      ["input", "--delay", "20ms", "type", "\n".repeat(5000)],
      ["wait", "gone", "busy"],
      ["wait", "idle", "--for", "1"],
    ].map((args) => desktop.wltk([...args, "--timeout", "4"]));
    await until(() => existsSync(typed));
    process.kill(desktop.pid, signal);
    for (const { status, stderr } of await Promise.all(results)) {
      expect([status, stderr]).toEqual([1, expect.stringMatching(`${message}|no compositor`)]);
    }
  });
});

test("on Weston, each command names the protocol that is missing", async () => {
  using folder = tempFolder();
  const env = { XDG_RUNTIME_DIR: folder.path, WAYLAND_DISPLAY: "weston" };
  const argv = ["weston", "--backend=headless-backend.so", "--socket=weston", "--shell=kiosk-shell.so", "--no-config"];
  await using weston = Bun.spawn(argv, { env: cleanEnv(env), stdio: ["ignore", "ignore", "ignore"] });
  await until(async () => weston.exitCode !== null || (await wltk(["globals"], { env })).status === 0);
  for (const [args, protocol] of [
    [["shot", "-"], "ext_image_copy_capture_manager_v1 and zwlr_screencopy_manager_v1"],
    [["wait", "idle"], "zwlr_screencopy_manager_v1"],
    [["windows"], "ext_foreign_toplevel_list_v1 and zwlr_foreign_toplevel_manager_v1"],
    [["input", "type", "a"], "zwp_virtual_keyboard_manager_v1"],
    [["input", "click"], "zwlr_virtual_pointer_manager_v1"],
  ]) {
    const { status, stderr } = await wltk(args, { env });
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${protocol}; run the program under wltk serve`)]);
  }
});
