import { mkdirSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { causeOf, WltkError } from "../../base/errors.ts";
import { replaceFile } from "../../base/files.ts";
import type { Image } from "../../image/image.ts";

/** One session's folder of reports and pictures. It is made with its first file, under a name that nobody else has. */
export class Artifacts {
  readonly #root: string;
  readonly #stem = basename(Bun.main).replace(/([._](test|spec))?\.\w+$/, "");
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

/** Returns false if it was there. */
function createFolder(path: string): boolean {
  try {
    return mkdirSync(path, { recursive: true }) !== undefined;
  } catch (cause) {
    throw new WltkError("write", `cannot create the folder ${path}: ${causeOf(cause)}`, { cause });
  }
}
