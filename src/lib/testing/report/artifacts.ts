import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { causeOf, WltkError } from "../../base/errors";
import { replaceFile } from "../../base/files";
import type { Image } from "../../image/image";
import { describeTest } from "./runner";

const MAX_NAME_LENGTH = 60;

/** One session's folder of reports and pictures. It is made with its first file, under a name that nobody else has. */
export class Artifacts {
  readonly #root: string;
  readonly #stem = toFileName(describeTest());
  #folder: string | undefined;

  constructor(root: string = process.env.WLTK_ARTIFACTS || "test-results") {
    this.#root = resolve(root);
  }

  /** Resolves with the file's path. */
  async save(name: string, contents: Image | string): Promise<string> {
    this.#folder ??= this.#claimFolder();
    const path = `${this.#folder}/${name}`;
    await writeCreatingFolder(path, typeof contents === "string" ? contents : await contents.encode());
    return path;
  }

  #claimFolder(): string {
    createFolder(this.#root);
    for (let number = 1; ; number++) {
      const path = `${this.#root}/${this.#stem}-${number}`;
      if (createFolder(path)) return path;
    }
  }
}

export async function writeCreatingFolder(path: string, contents: Uint8Array | string): Promise<void> {
  createFolder(dirname(path));
  await replaceFile(path, contents);
}

function toFileName(test: string): string {
  const words = test.replace(/([._](test|spec))?\.[cm]?[jt]sx?\b/, "").match(/[\p{L}\p{N}]+/gu) ?? ["session"];
  return [...words.join("-")].slice(0, MAX_NAME_LENGTH).join("");
}

/** Returns false if it was there. */
function createFolder(path: string): boolean {
  try {
    return mkdirSync(path, { recursive: true }) !== undefined;
  } catch (cause) {
    throw new WltkError("write", `cannot create the folder ${path}: ${causeOf(cause)}`, { cause });
  }
}
