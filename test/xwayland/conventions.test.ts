// ICCCM and EWMH, as real programs and tools rely on them.

import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { until } from "../support/run";
import { xwaylandDesktop } from "../support/xwayland";

let desktop = null;
beforeAll(async () => {
  desktop = await xwaylandDesktop();
});
afterAll(() => desktop[Symbol.asyncDispose]());
afterEach(() => until(async () => (await desktop.windows()).length === 0));

async function tool(...argv) {
  const { status, stdout, stderr } = await desktop.run(desktop.x11(...argv));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout.trim();
}

/** A red Tk window. `ask` runs a line of Tcl in it, and resolves with the result. */
async function wish(title) {
  const child = Bun.spawn(desktop.x11("wish"), { stdin: "pipe", stdout: "pipe" });
  const answers = child.stdout.getReader();
  const ask = async (line) => {
    child.stdin.write(`puts [${line}]\n`);
    child.stdin.flush();
    return Buffer.from((await answers.read()).value)
      .toString()
      .trim();
  };
  // Some versions of wmctrl crash if no window names its machine.
  await ask(
    `wm title . ${title}; wm client . here; . configure -background red; bind . <Key> {set key %K}; set key none`,
  );
  return { ask, pid: child.pid, listed: await desktop.window(title), [Symbol.dispose]: () => child.kill() };
}

const isMinimized = ({ states }) => states.includes("minimized");

test("a window that iconifies is unmapped and stays listed, and mapping it brings it back", async () => {
  using tk = await wish("tk");
  const isShown = async () => String((await desktop.shot()).pixel(50, 50)) === "255,0,0,255";
  await until(isShown);
  for (let round = 0; round < 2; round++) {
    expect(await tk.ask("wm iconify .; update; list [wm state .] [winfo ismapped .]")).toBe("iconic 0");
    expect(await desktop.window("tk", isMinimized)).toEqual({ ...tk.listed, states: ["minimized"] });
    expect((await desktop.shot("-w", "tk")).pixel(50, 50)).toEqual([255, 0, 0, 255]);
    expect(await tk.ask("wm deiconify .; update; list [wm state .] [winfo ismapped .]")).toBe("normal 1");
    expect(await desktop.window("tk", (window) => !isMinimized(window))).toEqual(tk.listed);
    await until(isShown);
  }
});

test("a minimized window is restored for input, and can be withdrawn or destroyed", async () => {
  using tk = await wish("tk");
  await tk.ask("wm iconify .");
  await desktop.ok("input", "-w", "tk", "key", "k");
  await until(async () => (await tk.ask("set key")) === "k");

  await tk.ask("wm iconify .; wm withdraw .");
  await until(async () => (await desktop.windows()).length === 0);
  await tk.ask("wm deiconify .");
  await desktop.window("tk", (window) => !isMinimized(window));
  await tk.ask("wm iconify .");
});

test("a window can start minimized", async () => {
  await using _xterm = desktop.start(desktop.x11("xterm", "-iconic", "-T", "small", "-e", "cat"));
  expect(await desktop.window("small", isMinimized)).toMatchObject({ appId: "XTerm" });
});

test("wmctrl and xdotool find one desktop, its work area and its windows, and move them", async () => {
  using lower = await wish("lower");
  expect(lower.listed.pid).toBe(lower.pid);
  using _upper = await wish("upper");
  expect(await tool("wmctrl", "-d")).toBe("0  * DG: 1280x720  VP: 0,0  WA: 0,0 1280x720  wltk");
  expect(await tool("wmctrl", "-l")).toMatch(/^0x\w+ +0 \S+ lower\n0x\w+ +0 +\S+ upper$/);
  const id = Number(await tool("xdotool", "search", "--desktop", "0", "--name", "lower"));

  await tool("wmctrl", "-r", "lower", "-e", "0,-30,40,-1,120");
  expect(await desktop.window("lower", ({ height }) => height === 120)).toMatchObject({ x: -30, y: 40, width: 200 });
  await tool("xdotool", "windowactivate", "--sync", `${id}`);
  expect(await tool("xprop", "-root", "_NET_CLIENT_LIST_STACKING")).toEndWith(`, 0x${id.toString(16)}`);

  await using _bar = desktop.start([process.execPath, `${import.meta.dir}/../../examples/bar.ts`]);
  await until(async () => / WA: 0,[1-9]\d* 1280x6\d\d /.test(await tool("wmctrl", "-d")));
});
