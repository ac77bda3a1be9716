import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { causeOf, WltkError } from "../../base/errors";
import { replaceFile, replaceFileSync } from "../../base/files";
import { Image } from "../../image/image";
import { encodePng } from "../../image/png";
import { describeTest } from "../runner";
import { renderIndex } from "./index-page";

const MAX_NAME_LENGTH = 60;
const PNG_LEVEL = 6;

/** One session's folder of reports and pictures. It is made with its first file, under a name that nobody else has. */
export class Artifacts {
  readonly #root: string;
  readonly #stem = toFileName(describeTest());
  #folder: string | undefined;

  constructor(root: string = process.env.WLTK_ARTIFACTS || "test-results") {
    this.#root = resolve(root);
  }

  /** Returns the file's path. It does not wait, so that a script that is exiting can still save its report. */
  save(name: string, contents: Image | Uint8Array | string): string {
    this.#folder ??= this.#claimFolder();
    const path = `${this.#folder}/${name}`;
    replaceFileSync(path, contents instanceof Image ? toPng(contents) : contents);
    return path;
  }

  /** Brings the list of all sessions' reports up to date. */
  saveIndex(): void {
    replaceFileSync(`${this.#root}/index.html`, renderIndex(this.#root));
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

export function toPng(image: Image): Uint8Array {
  return encodePng(image, PNG_LEVEL);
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
