import { expect } from "bun:test";
import sharp from "sharp";
import { run } from "./run";

export const FOOT = ["foot", "--config=/dev/null", "--override=colors.background=123456", "sleep", "600"];

export async function succeed(argv, options) {
  const { status, stdout, stderr } = await run(argv, options);
  if (status !== 0) throw new Error(`${argv.join(" ")} exited with ${status}: ${stdout}${stderr}`);
  return stdout;
}

export async function expectFootIn(path) {
  const middle = await sharp(path).extract({ left: 400, top: 300, width: 1, height: 1 }).raw().toBuffer();
  expect(middle.toHex()).toStartWith("123456");
}

/** `wltk` is the words that start the command. */
export async function expectToShootFoot(wltk, folder, env = {}) {
  const shot = ["shot", folder.file("out.png"), "--size", "800x600", "--timeout", "100", "--", ...FOOT];
  await succeed([...wltk, ...shot], { cwd: folder.path, env });
  await expectFootIn(folder.file("out.png"));
}
