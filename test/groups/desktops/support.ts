// These tests run inside a desktop's session, and hand its environment on.

import { expect } from "bun:test";
import { Image } from "../../../src/lib/image/image";
import { run, tempFolder, until, WLTK } from "../../support/run";

export const GREEN = [0x20, 0xa0, 0x60, 255];
export const [WIDTH, HEIGHT] = process.env.DESKTOP_SIZE.split("x").map(Number);
export const TEXT = "Grüße 日本語 🙂";

const SESSION = { ...process.env, NO_AT_BRIDGE: "0", GTK_A11Y: "atspi" };
const PROGRAMS = {
  gtk: ["gjs", "-m", `${import.meta.dir}/programs/gtk.js`],
  qt: ["qml6", `${import.meta.dir}/programs/qt.qml`, "--"],
};

export function inSession(argv, env = {}) {
  return run(argv, { env: { ...SESSION, ...env } });
}

/** The output of a command that has to succeed. */
export async function sh(...argv) {
  const { status, stdout, stderr } = await inSession(argv);
  expect({ argv, status, stderr: status === 0 ? "" : stderr }).toEqual({ argv, status: 0, stderr: "" });
  return stdout;
}

/** With time enough for a busy machine, unless the arguments say. */
function patient(command, args) {
  return [WLTK, command, ...(command === "setup" || args.includes("--timeout") ? [] : ["--timeout", "60s"]), ...args];
}

export const attempt = (command, ...args) => inSession(patient(command, args));
export const wltk = (command, ...args) => sh(...patient(command, args));

export async function shot(...args) {
  using folder = tempFolder();
  await wltk("shot", ...args, folder.file("shot.png"));
  return await Image.load(folder.file("shot.png"));
}

export async function windowNamed(title) {
  return JSON.parse(await wltk("windows", "--json", "-w", `title=${title}`))[0];
}

/** What `wltk doctor` says, with its verdicts by command. */
export async function doctor() {
  const report = JSON.parse(await wltk("doctor", "--json"));
  return { ...report, ...Object.fromEntries(report.commands.map((verdict) => [verdict.command, verdict])) };
}

/** Starts a program, and collects what it prints. */
export function start(argv, env = {}) {
  const child = Bun.spawn(argv, { env: { ...SESSION, ...env }, stdout: "pipe", stderr: "pipe" });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    void (async () => {
      for await (const text of stream.pipeThrough(new TextDecoderStream())) output += text;
    })();
  }
  return {
    child,
    output: () => output,
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.exited;
    },
  };
}

/** Starts the sample program of a toolkit, whose title is the toolkit's name. */
export function startSample(toolkit) {
  const program = start([...PROGRAMS[toolkit], toolkit], {
    QT_QUICK_BACKEND: "software",
    QT_FORCE_STDERR_LOGGING: "1",
  });
  const last = (kind) => [...program.output().matchAll(new RegExp(`^(?:qml: )?${kind} (.*)$`, "gm"))].at(-1)?.[1];
  return {
    ...program,
    /** Waits until the last `text` or `click` that it has printed is this. */
    async shows(kind, expected) {
      await until(() => last(kind) === expected).catch(() => {});
      expect(last(kind)).toBe(expected);
    },
  };
}

/** As `startSample`, but resolves once the window is there. */
export async function openSample(toolkit) {
  const program = startSample(toolkit);
  await wltk("wait", "window", `title=${toolkit}`);
  return program;
}

/** Runs a command, and activates these widgets of the dialog that it brings up, once it has said that one waits. */
export async function answering(widgets, command, ...args) {
  await using asking = start(patient(command, args));
  await until(() => asking.output().includes("if it shows a dialog") || asking.child.exitCode !== null);
  expect(asking.output()).toContain("if it shows a dialog");
  await sh("timeout", "60", "gjs", "-m", `${import.meta.dir}/programs/answer.js`, ...widgets);
  return { status: await asking.child.exited, output: asking.output };
}

/** Calls a method on the session's bus. The first of `args` names it. */
export const call = (name, path, ...args) => sh("gdbus", "call", "--session", "-d", name, "-o", path, "-m", ...args);

export function permissionStore(method, ...args) {
  const name = "org.freedesktop.impl.portal.PermissionStore";
  return call(name, `/${name.replaceAll(".", "/")}`, `${name}.${method}`, ...args);
}
