// What has to hold on GNOME and on KDE alike, through the command line.

import { describe, expect, test } from "bun:test";
import { readFileSync, statSync } from "node:fs";
import { connect } from "../../../src/lib/client/connection";
import { chooseDesktop } from "../../../src/lib/drivers/choose";
import { WaylandDriver } from "../../../src/lib/drivers/wayland/index";
import { describeContract } from "../../desktop/contract";
import { until, WLTK } from "../../support/run";
import {
  answering,
  attempt,
  doctor,
  inSession,
  openSample,
  permissionStore,
  sh,
  start,
  TEXT,
  WIDTH,
  windowNamed,
  wltk,
} from "./support";

/** `allow` and `refuse` are the widgets to activate in the dialog. It leaves the consent given. */
export function describeConsent({ name, allow, refuse }) {
  const tokenFile = `${process.env.HOME}/.local/state/wltk/${name}-remote-desktop.token`;

  describe("consent to input", () => {
    test("doctor asks for none", async () => {
      expect((await doctor())["input type"]).toMatchObject({
        works: true,
        route: "portal",
        detail: expect.stringContaining("will ask"),
      });
    });

    test("refused", async () => {
      const { status, output } = await answering(refuse, "input", "move", "10,10");
      expect(output()).toContain("wltk was not allowed to control the keyboard and the pointer");
      expect(status).toBe(1);
    });

    test("given, and remembered for the owner alone", async () => {
      expect((await answering(allow, "input", "move", "10,10")).status).toBe(0);
      expect(statSync(tokenFile).mode & 0o777).toBe(0o600);
      // A token is good for one use, so commands that run at once have to take turns.
      await Promise.all([wltk("input", "move", "20,20"), wltk("input", "move", "30,30")]);
      expect((await doctor())["input type"].detail).toContain("consent is stored");
    });

    test("revoked, and asked for again", async () => {
      await permissionStore("Delete", "remote-desktop", readFileSync(tokenFile, "utf8"));
      expect((await answering(allow, "input", "move", "10,10")).status).toBe(0);
    });

    test("left unanswered", async () => {
      const command = [WLTK, "input", "--timeout", "8s", "move", "10,10"];
      const { status, stderr } = await inSession(command, { XDG_STATE_HOME: `${process.env.HOME}/other-state` });
      expect(stderr).toContain("timed out after 8 s waiting for your consent");
      expect(status).toBe(1);
    });
  });
}

/** `useLayout` switches between the two layouts that the session has, and `useScale` sets that of every monitor. */
export function describeInput({ useLayout, useScale }) {
  describe.each(["gtk", "qt"])("input to %s", (toolkit) => {
    test.each(["us", "fr"])("any text on the layout %s, with the clipboard put back", async (layout) => {
      await useLayout(layout);
      await wltk("clipboard", "as it was");
      await using program = await openSample(toolkit);
      await wltk("input", "-w", toolkit, "type", `${TEXT} azerty 1@`);
      await program.shows("text", `${TEXT} azerty 1@`);
      expect(await wltk("clipboard")).toBe("as it was");
    });
  });

  test("text keeps its case under Caps Lock", async () => {
    await using program = await openSample("gtk");
    await wltk("input", "-w", "gtk", "key", "Caps_Lock");
    await wltk("input", "type", "Hello", "key", "Caps_Lock", "type", " World");
    await program.shows("text", "Hello World");
  });

  test("a key does not stay held after a command is killed", async () => {
    await using program = await openSample("gtk");
    await using holder = start([
      WLTK,
      "input",
      "-w",
      "gtk",
      "type",
      "a",
      "keydown",
      "shift",
      "key",
      "b",
      "sleep",
      "60s",
    ]);
    await program.shows("text", "aB");
    holder.child.kill("SIGKILL");
    await wltk("input", "type", "c");
    await program.shows("text", "aBc");
  });

  test.each([2, 1])("a click at scale %d, on each monitor", async (scale) => {
    await useScale(scale);
    await using program = await openSample("gtk");
    await wltk("windows", "move", "gtk", "100,60");
    await wltk("input", "click", "130,100");
    await program.shows("click", "30,40");
    await wltk("windows", "move", "gtk", `${WIDTH / scale + 50},70`);
    await wltk("input", "-w", "gtk", "click", "200,150");
    await program.shows("click", "200,150");
    expect((await attempt("input", "click", `${(2 * WIDTH) / scale},10`)).stderr).toContain("outside every output");
  });
}

/** The suite that every driver has to pass, on the desktop that the chooser puts together. */
export function describeDriverContract(name, lacks) {
  const setUp = async () => {
    // Windows open on the monitor with the pointer, and the suite expects them on the first.
    await wltk("input", "click", "400,400");
    const options = { timeout: 60_000, consentTimeout: 60_000, onDialog() {} };
    return {
      desktop: await chooseDesktop(new WaylandDriver(await connect()), options),
      start(argv) {
        const program = start(argv);
        return {
          pid: program.child.pid,
          get output() {
            return program.output();
          },
          stop: program[Symbol.asyncDispose],
        };
      },
      async [Symbol.asyncDispose]() {},
    };
  };
  describeContract(name, setUp, { lacks });
}

export function describeWindows() {
  test.each(["gtk", "qt"])("a window of %s is listed, moved, resized and closed", async (toolkit) => {
    await using program = await openSample(toolkit);
    expect(await windowNamed(toolkit)).toMatchObject({ title: toolkit, kind: "window", pid: program.child.pid });
    await wltk("windows", "move", toolkit, "120,90");
    await wltk("windows", "resize", toolkit, "500x350");
    expect(await windowNamed(toolkit)).toMatchObject({ x: 120, y: 90, width: 500, height: 350 });
    await wltk("windows", "maximize", toolkit);
    expect(await windowNamed(toolkit)).toMatchObject({ width: WIDTH, states: expect.arrayContaining(["maximized"]) });
    await wltk("windows", "close", toolkit);
    await wltk("wait", "gone", toolkit);
    await until(() => program.child.exitCode === 0);
  });

  test("a compositor inside the desktop is not taken for it", async () => {
    const inside = await attempt("serve", "--dbus", "inherit", "--", WLTK, "shot", "--via", "portal", "/dev/null");
    expect(inside.stderr).toContain("only on GNOME and KDE");
    expect(await sh(WLTK, "serve", "--dbus", "inherit", "--", WLTK, "windows")).toBe("");
  });

  test("another session's bus is not used", async () => {
    const { status, stderr } = await inSession([WLTK, "windows"], {
      DBUS_SESSION_BUS_ADDRESS: process.env.DBUS_SYSTEM_BUS_ADDRESS,
    });
    expect(stderr).toMatch(/the compositor is not the .* of this session bus/);
    expect(status).toBe(1);
  });
}
