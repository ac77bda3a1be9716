// What every driver has to do. Call `describeContract` with a way to start a desktop that uses it.

import { afterAll, afterEach, beforeAll, describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { addPoints, boundingRect } from "../../src/lib/base/geometry";
import { parseActions } from "../../src/lib/desktop/actions";
import { Devices } from "../../src/lib/desktop/devices";
import { waitForIdle } from "../../src/lib/desktop/idle";
import { Performer } from "../../src/lib/desktop/performer";
import { captureScreen, captureWindow } from "../../src/lib/desktop/screenshot";
import { Windows } from "../../src/lib/desktop/windows";
import { failureOf } from "../support/probe";
import { ROOT, tempFolder, until } from "../support/run";

const GREY = [0x44, 0x44, 0x44, 255];
const GREEN = [0, 255, 0, 255];

/**
 * `setUp` is called once. It resolves with `{ desktop, start, [Symbol.asyncDispose] }`, where `start(argv)` runs a
 * program there and gives `{ pid, output, stop() }`, with its standard output so far.
 *
 * `lacks` names the abilities (see `Ability`) that the desktop is expected to refuse, and `ignores` the requests that
 * it takes to no effect. `editor(file)` is a program titled `editor` that has written its line to `file` after Enter.
 */
export function describeContract(name, setUp, { lacks = [], ignores = [], editor = terminal } = {}) {
  describe(`the contract, on ${name}`, () => {
    let [world, desktop, windows, devices] = [];
    const programs = [];
    const has = (ability) => !lacks.includes(ability);

    beforeAll(async () => {
      world = await setUp();
      desktop = world.desktop;
      windows = await Windows.open(desktop);
      devices = new Devices(desktop);
    });
    afterEach(async () => {
      await Promise.all(programs.splice(0).map((program) => program.stop()));
      await windows.waitUntilGone("title=/^(contract|editor|renamed)/");
    });
    afterAll(async () => {
      devices?.destroy();
      desktop?.destroy();
      await world?.[Symbol.asyncDispose]();
    });

    async function open(title, argv = [process.execPath, `${ROOT}/test/support/puppet.ts`, title]) {
      const program = world.start(argv);
      programs.push(program);
      const { id } = await windows.waitFor(`title=${title}`);
      await windows.raise(id);
      const lines = async (count) => {
        await until(() => program.output.split("\n").length > count, `${count} lines`).catch(() => {});
        return program.output.split("\n").slice(0, -1);
      };
      return { id, pid: program.pid, lines };
    }

    /** A window whose place is known on any desktop. */
    async function openFullscreen() {
      const puppet = await open("contract");
      await windows.request("fullscreen", puppet.id);
      await untilState(puppet.id, "fullscreen");
      const [output] = (await desktop.part("outputs")).list();
      if (has("capture")) await untilColor(GREY, { x: output.x + output.width - 2, y: output.y + output.height - 2 });
      else await desktop.until(() => windows.get(puppet.id).geometry?.width === output.width, "the window to grow");
      return { ...puppet, output };
    }

    async function input(...words) {
      const [performer, actions] = [new Performer(desktop, devices), parseActions(words)];
      await performer.prepare(actions);
      for (const action of actions) await performer.run(action);
    }

    const untilState = (id, state, wanted = true) =>
      desktop.until(() => windows.get(id).states.includes(state) === wanted, `${state} to be ${wanted}`);

    const untilColor = (color, point) =>
      until(async () => {
        const image = await captureScreen(desktop, { part: { ...point, width: 1, height: 1 } });
        return Bun.deepEquals(image.pixel(0, 0), color);
      }, `the colour ${color}`);

    /** Runs `work` if the desktop has the ability, and otherwise expects it to say that it has not. */
    async function ifAble(ability, work) {
      if (has(ability)) await work();
      else
        expect(await failureOf(work)).toMatchObject({
          code: "unsupported",
          message: expect.stringMatching(/^cannot .*: ./),
        });
    }

    test("outputs have names, sizes and scales, and a picture covers them all", async () => {
      const outputs = (await desktop.part("outputs")).list();
      expect(outputs).not.toBeEmpty();
      for (const { name, width, height, scale } of outputs)
        expect([name, width, height, scale]).not.toContainAnyValues(["", 0, undefined]);
      await ifAble("capture", async () => {
        const [{ width, height }, scale] = [boundingRect(outputs), Math.max(...outputs.map(({ scale }) => scale))];
        expect(await captureScreen(desktop)).toMatchObject({
          width: Math.round(width * scale),
          height: Math.round(height * scale),
        });
      });
    });

    test("windows are listed as they open, are focused, change their titles and close", async () => {
      const [first, second] = [await open("contract-1"), await open("contract-2")];
      expect(windows.matching("contract")).toMatchObject([
        { id: first.id, kind: "window", title: "contract-1", appId: "org.wltk.puppet", parent: null },
        { id: second.id, kind: "window", title: "contract-2" },
      ]);
      expect(windows.get(first.id).pid).toBe(has("geometry") ? first.pid : null);
      expect(windows.find("active=true").id).toBe(second.id);
      await windows.request("focus", first.id);
      await untilState(second.id, "activated", false);
      expect(windows.find("active=true").id).toBe(first.id);
      await input("key", "t");
      expect((await windows.waitFor("title=renamed")).id).toBe(first.id);
      await windows.request("close", second.id);
      await windows.waitUntilGone("title=contract-2");
      expect((await failureOf(() => windows.request("focus", second.id))).code).toBe("closed");
    });

    test("a window is moved, resized, and put in each state and out of it", async () => {
      const { id } = await open("contract");
      const place = { x: 120, y: 110, width: 320, height: 210 };
      await ifAble("resize", () => windows.request("resize", id, { width: place.width, height: place.height }));
      await ifAble("move", async () => {
        await desktop.until(() => windows.get(id).geometry?.width === place.width || !has("resize"), "the new size");
        await windows.request("move", id, { x: place.x, y: place.y });
        await desktop.until(() => Bun.deepEquals(windows.get(id).geometry, place), "the new place");
      });
      await ifAble("geometry", async () => expect(windows.locate(id, { x: 1, y: 2 })).toEqual({ x: 121, y: 112 }));
      for (const [verb, state] of [
        ["maximize", "maximized"],
        ["fullscreen", "fullscreen"],
        ["minimize", "minimized"],
      ]) {
        await ifAble(verb, () => windows.request(verb, id));
        if (!has(verb) || ignores.includes(verb)) continue;
        await untilState(id, state);
        await windows.request("restore", id);
        await untilState(id, state, false);
      }
    });

    test("pictures show what is drawn, and stillness is told from movement", async () => {
      const { id, output } = await openFullscreen();
      await input("key", "g");
      await ifAble("capture", () => untilColor(GREEN, addPoints(output, { x: 50, y: 50 })));
      await ifAble(has("capture") ? "captureWindow" : "capture", async () => {
        const image = await captureWindow(desktop, windows.get(id));
        expect([image.width, image.pixel(50, 50)]).toEqual([Math.round(output.width * output.scale), GREEN]);
      });
      await ifAble("capture", async () => {
        await waitForIdle(desktop, { quiet: 50 });
        await input("key", "a");
        let changes = 0;
        const restless = waitForIdle(desktop, {
          quiet: 600_000,
          timeout: 600_000,
          counts: async () => ++changes < 3 || Promise.reject("moved"),
        });
        expect(await failureOf(() => restless)).toBe("moved");
      });
    });

    test("the first click and every other pointer action arrive where they were aimed", async () => {
      const { output, lines } = await openFullscreen();
      const at = (x, y) => `${output.x + x},${output.y + y}`;
      await input(
        "click",
        at(200, 80),
        "doubleclick",
        "middle",
        at(10, 300),
        "moveby",
        "5,-100",
        "click",
        "drag",
        at(30, 40),
        at(300, 200),
      );
      expect(await lines(10)).toEqual([
        ...["down 0 200,80", "up 0 200,80", "down 2 10,300", "up 2 10,300", "down 2 10,300", "up 2 10,300"],
        ...["down 0 15,200", "up 0 15,200", "down 0 30,40", "up 0 300,200"],
      ]);
      await input("scroll", "-1,1");
      expect((await lines(12)).slice(10).map((line) => line.replace(/[\d.]+$/, ""))).toEqual(["axis 1 -", "axis 0 "]);
      await ifAble("touch", async () => {
        await input("tap", at(7, 8));
        expect((await lines(13)).at(-1)).toBe("touch 7,8");
      });
      const part = await desktop.part("input");
      expect(await part.pointerPosition?.()).toEqual(
        has("pointerPosition") ? addPoints(output, { x: 300, y: 200 }) : undefined,
      );
      expect((await failureOf(() => input("click", "-9000,0"))).code).toBe("off-screen");
    });

    test("keys arrive by name, and none stays down after a failure", async () => {
      const { lines } = await open("contract");
      await input("key", "F5", "key", "shift+h", "keydown", "shift");
      await failureOf(() => devices.inTurn(() => Promise.reject(new Error("failed"))));
      await input("key", "h");
      expect(await lines(5)).toEqual(["key F5", "key Shift_L", "key H", "key Shift_L", "key h"]);
    });

    test("any text is typed, and the clipboard stays as it was", async () => {
      using folder = tempFolder();
      const [file, text] = [folder.file("typed"), "Grüße 日本語 🙂 az1@"];
      await open("editor", editor(file));
      if (has("capture")) await waitForIdle(desktop, { quiet: 100 });
      const clipboard = await devices.clipboard();
      await clipboard.write("the user's own");
      await input("type", `${text}\n`);
      await until(() => existsSync(file) && readFileSync(file, "utf8").endsWith("\n"), "the line");
      expect([readFileSync(file, "utf8"), await clipboard.read()]).toEqual([`${text}\n`, "the user's own"]);
    });

    test("each selection holds a large text", async () => {
      const [clipboard, { selections }] = [await devices.clipboard(), await desktop.part("clipboard")];
      const textOf = (selection) => `${selection} 🙂\n`.repeat(20_000);
      for (const selection of selections) await clipboard.write(textOf(selection), selection);
      for (const selection of selections) expect(await clipboard.read(selection)).toBe(textOf(selection));
      expect(selections).toContain("clipboard");
    });
  });
}

function terminal(file) {
  return ["foot", "-T", "editor", "sh", "-c", `head -n 1 > "$0"; sleep 1000`, file];
}
