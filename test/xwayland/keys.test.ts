import { expect, test } from "bun:test";
import { Host } from "wltk/compositor";
import { tempFolder, until } from "../support/run";
import { SAMPLES } from "../support/samples";

const KEY_A = 30;

async function start(argv) {
  const host = await Host.start({ xwayland: true });
  const { windows, seat } = host.compositor;
  const program = host.run(argv, { env: { GDK_BACKEND: "x11", NO_AT_BRIDGE: "1" } });
  const { shell } = await until(() => windows.active?.shell.settled && windows.active);
  const { client } = shell.surface;
  return {
    program,
    shell,
    pressKey: () => [true, false].map((pressed) => seat.keyboard.device.key(KEY_A, pressed)),
    untilRead: () => until(() => !client.hasUnreadKeys),
    async expectUnread() {
      for (let look = 0; look < 40; look++, await Bun.sleep(5)) expect(client.hasUnreadKeys).toBe(true);
    },
    async [Symbol.asyncDispose]() {
      await program.stop();
      await host[Symbol.asyncDispose]();
    },
  };
}

test.each([
  ["answers pings", SAMPLES["GTK 3"]()],
  ["does not", ["xterm", "-e", "cat"]],
])("keys count as unread for as long as an X11 program that %s is stopped", async (_, argv) => {
  await using x11 = await start(argv);
  expect(x11.shell.pid).toBe(x11.program.pid);
  x11.program.kill("SIGSTOP");
  await x11.untilRead();
  x11.pressKey();
  await x11.expectUnread();
  x11.program.kill("SIGCONT");
  await x11.untilRead();
});

test("so they do while one that answers no pings sleeps in a key's handler", async () => {
  using folder = tempFolder();
  const [ready, asleep, go] = ["ready", "asleep", "go"].map(folder.file);
  const handler = `close [open ${asleep} w]; while {![file exists ${go}]} {after 500}`;
  await Bun.write(folder.file("busy.tcl"), `bind . <Key> {${handler}}; bind . <FocusIn> {close [open ${ready} w]}`);
  await using x11 = await start(["wish", folder.file("busy.tcl")]);
  await until(() => Bun.file(ready).exists());
  x11.pressKey();
  await until(() => Bun.file(asleep).exists());
  await x11.expectUnread();
  await Bun.write(go, "");
  await x11.untilRead();
});
