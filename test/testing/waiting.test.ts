import { expect, test } from "bun:test";
import { Image } from "wltk/testing";
import { processStatus } from "../../src/lib/process/procfs";
import { failureOf } from "../support/probe";
import { until } from "../support/run";
import { launcher, lines, pathIn, puppet } from "./support";

const launch = launcher();
const isPending = (promise) => Bun.peek.status(promise) === "pending";

async function stop(app) {
  app.kill("SIGSTOP");
  await until(() => processStatus(app.pid).state === "T");
}

test("a stopped program holds its input back, and then gets all of it", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  await stop(app);
  const typing = window.type("0123456789".repeat(1000));
  await app.message("wl_keyboard.key");
  await failureOf(() => app.waitFor(() => app.messages("wl_keyboard.key").length > 200, { timeout: 300 }));
  expect(isPending(typing)).toBe(true);
  app.kill("SIGCONT");
  await typing;
  expect((await lines(app, 10_000)).map((line) => line.at(-1)).join("")).toBe("0123456789".repeat(1000));
});

test("even one key waits until the program has read it", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  await window.press("y");
  await stop(app);
  const pressing = window.press("z");
  await app.message("wl_keyboard.key(key=z)");
  await failureOf(() => app.waitFor(() => !isPending(pressing), { timeout: 200 }));
  app.kill("SIGKILL");
  expect((await failureOf(() => pressing)).message).toContain("was killed by SIGKILL while waiting for window 1");
});

test("a time-out names what was awaited, the windows and the end of stderr, and saves a screenshot", async () => {
  await using app = await launch([
    "sh",
    "-c",
    `seq 100 >&2; printf 'bell\\a' >&2; exec "$@"`,
    "-",
    ...puppet("here", "g"),
  ]);
  await app.window();
  const error = await failureOf(() => app.window("elsewhere", { timeout: 50 }));
  expect(error.name).toBe("TimeoutError");
  expect(error.message).toStartWith(`timed out after 50 ms waiting for a window that matches "elsewhere"
these windows are open:
  window 1 "here" (org.wltk.puppet) at 0,0 200x100
sh is running; its stderr ends:
  87
`);
  expect(error.message).toContain("  100\n  bell\\x07\n");
  expect((await Image.load(pathIn(error, "screenshot"))).pixel(50, 50)).toEqual([0, 255, 0, 255]);
  expect(await Bun.file(pathIn(error, "report")).text()).toContain("elsewhere");
});

test("a program that dies rejects what is waiting, and what begins to wait later", async () => {
  await using app = await launch(["sh", "-c", "echo no config >&2; exit 7"]);
  for (const attempt of ["early", "late"]) {
    const error = await failureOf(() => app.window(attempt));
    expect(error.code).toBe("program-died");
    expect(error.message).toStartWith(`sh exited with status 7 while waiting for a window that matches "${attempt}"`);
    expect(error.message).toContain("  no config");
  }
});

test("so does one that ends well, and one that crashes beside another", async () => {
  await using app = await launch(["true"]);
  expect((await failureOf(() => app.window())).message).toStartWith("true exited with status 0");
  await app.launch(puppet());
  await app.window();
  await app.launch(["sh", "-c", "kill -SEGV $$"]);
  expect((await failureOf(() => app.window("never"))).message).toStartWith("sh was killed by SIGSEGV");
});

test("a launcher, a helper that has done its work and a program that the test ends reject nothing", async () => {
  await using app = await launch(["sh", "-c", `"$@" &`, "-", ...puppet()]);
  await app.launch(["true"]);
  (await app.launch(["sleep", "100"])).kill();
  expect((await app.window()).title).toBe("puppet");
});

test("a window's waits end with its program, though the key that ends it succeeds", async () => {
  await using app = await launch(puppet("doomed", "a"));
  const window = await app.window();
  const waits = [window.idle({ quiet: 50_000 }), window.popup()].map((wait) => failureOf(() => wait));
  await window.press("x");
  for (const error of await Promise.all(waits)) expect(error.message).toStartWith("bun exited with status 3");
  expect((await failureOf(() => window.click())).code).toBe("program-died");
  await window.gone();
});

test("text stops when its window closes, rather than go to the next", async () => {
  await using app = await launch(puppet("bystander"));
  await app.window();
  await app.launch(puppet("closing"));
  const window = await app.window("closing");
  expect((await failureOf(() => window.type(`q${"1".repeat(50_000)}`))).code).toBe("closed");
  expect(app.messages("1:wl_keyboard.key").length).toBeLessThan(300);
});

test("a protocol error is named", async () => {
  await using app = await launch(puppet("wrong", "e"));
  expect((await failureOf(() => app.window())).message).toMatch(/protocol error 0 on wl_surface#\d+: the scale 0/);
});

test("an action that fails leaves no key down", async () => {
  await using app = await launch(puppet());
  const window = await app.window();
  await window.keyDown("shift");
  await failureOf(() => window.click({ x: -1, y: -1 }));
  await window.press("h");
  expect(await lines(app, 2)).toEqual(["key Shift_L", "key h"]);
});

test("the end of a session rejects what is waiting, and what comes after", async () => {
  const app = await launch(["sleep", "100"]);
  const waiting = failureOf(() => app.window());
  await app.close();
  expect((await waiting).message).toBe("the session ended during: wait for a window");
  expect((await failureOf(() => app.screenshot())).message).toContain("is an await missing?");
});
