import { afterAll } from "bun:test";
import { launch } from "wltk/testing";
import { ROOT, tempFolder } from "../support/run";

export const puppet = (...args) => [process.execPath, `${ROOT}/test/support/puppet.ts`, ...args];

/** `launch` with a time-out that suits a busy machine, and with artifacts that go when the file's tests are over. */
export function launcher() {
  const folder = tempFolder();
  afterAll(() => folder[Symbol.dispose]());
  return (argv, options = {}) => launch(argv, { timeout: 60_000, artifacts: folder.path, ...options });
}

/** The program's lines of output, once there are `count`. */
export async function lines(app, count, program = app) {
  const read = () => program.stdout.split("\n").slice(0, -1);
  await app.waitFor(() => read().length >= count);
  return read();
}

/** The path that an error's message gives after a label. */
export const pathIn = (error, label) => new RegExp(`^${label}: (.*)$`, "m").exec(Bun.stripANSI(error.message))[1];
