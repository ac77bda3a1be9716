import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { ROOT, run, tempFolder } from "./run";

/** A folder in which `wltk` can be imported. */
export function project() {
  const folder = tempFolder();
  mkdirSync(folder.file("node_modules"));
  symlinkSync(ROOT, folder.file("node_modules/wltk"));
  return folder;
}

/** What tsc has to say about the files of a folder that has `node_modules/wltk`. */
export async function typeCheck(folder) {
  const types = folder.file("node_modules/@types");
  if (!existsSync(types)) symlinkSync(`${ROOT}/node_modules/@types`, types);
  const compilerOptions = { strict: true, noEmit: true };
  writeFileSync(folder.file("tsconfig.json"), JSON.stringify({ compilerOptions }));
  const { stdout, stderr, status } = await run([process.execPath, `${ROOT}/node_modules/.bin/tsc`, "-p", folder.path]);
  return stdout + stderr + (status || "");
}
