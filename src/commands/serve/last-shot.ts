import { logError } from "../../cli/output";
import { WltkError } from "../../lib/base/errors";
import { requireFolderOf } from "../../lib/base/files";
import type { Compositor } from "../../lib/compositor/compositor";
import { LastFrame } from "../../lib/compositor/last-frame";
import { type ImageType, typeOfPath } from "../../lib/image/codecs";
import { Image } from "../../lib/image/image";

/** The picture that `--shot` saves at the end. */
export class LastShot {
  /** Whether the file was written, once `take` has been called. */
  saved: Promise<boolean> | undefined;
  readonly #path: string;
  readonly #type: ImageType | undefined;
  #frame: LastFrame | undefined;

  /** Checks the file's name and folder, before anything starts. */
  constructor(path: string) {
    this.#path = path;
    this.#type = typeOfPath(path);
    requireFolderOf(path);
  }

  watch(compositor: Compositor): void {
    this.#frame = new LastFrame(compositor).destroyWith(compositor);
  }

  /** Copies the frame at once, and saves it while the programs are being stopped. */
  take(): void {
    this.saved = this.#save().then(
      () => true,
      (error) => {
        logError(error);
        return false;
      },
    );
  }

  async #save(): Promise<void> {
    const pixels = this.#frame?.pixels;
    if (!pixels) throw new WltkError("no-window", `no window was ever shown, so ${this.#path} was not written`);
    await Image.from(pixels).save(this.#path, { type: this.#type });
  }
}
