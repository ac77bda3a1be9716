import { expect, test } from "bun:test";
import { Host } from "wltk/compositor";
import { until } from "../support/run";

const KEY_A = 30;

test.each([
  ["answers pings", ["wish", "/dev/null"]],
  ["does not", ["xterm", "-e", "cat"]],
])("keys count as unread for as long as an X11 program that %s is stopped", async (_, argv) => {
  await using host = await Host.start({ xwayland: true });
  const { windows, seat } = host.compositor;
  await using program = host.run(argv, { stdio: ["ignore", "ignore", "ignore"] });
  const { shell } = await until(() => windows.active?.shell.settled && windows.active);
  expect(shell.pid).toBe(program.pid);
  const { client } = shell.surface;
  await until(() => !client.hasUnreadKeys);

  process.kill(shell.pid, "SIGSTOP");
  await until(() => !client.hasUnreadKeys);
  for (const pressed of [true, false]) seat.keyboard.device.key(KEY_A, pressed);
  for (let look = 0; look < 20; look++) {
    await until(() => !client.hasUnreadEvents);
    expect(client.hasUnreadKeys).toBe(true);
    await Bun.sleep(5);
  }
  process.kill(shell.pid, "SIGCONT");
  await until(() => !client.hasUnreadKeys);
});
