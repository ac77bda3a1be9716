import { warn } from "../../cli/output";
import { finishRecording } from "../../cli/recording";
import type { Compositor } from "../../lib/compositor/index";
import { createDesktop } from "../../lib/desktop/desktop";
import { EmbeddedDriver } from "../../lib/drivers/embedded/index";
import { type Recorder, recordCompositor } from "../../lib/video/index";

/** The video that `--record` makes. */
export class Video implements AsyncDisposable {
  /** Whether the file was written, once `stop` has been called. */
  saved: Promise<boolean> | undefined;
  readonly #recorder: Recorder;

  /** Call it before the first client comes. */
  static async start(compositor: Compositor, path: string, showsPointer: boolean): Promise<Video> {
    const desktop = createDesktop([new EmbeddedDriver(compositor)]);
    return new Video(await recordCompositor(compositor, desktop, path, showsPointer));
  }

  private constructor(recorder: Recorder) {
    this.#recorder = recorder;
    recorder.interrupted.then(() => {
      if (!this.saved) warn("the recording has stopped early");
      this.stop();
    });
  }

  /** Ends it now, and completes the file while the programs are being stopped. */
  stop(): void {
    this.saved ??= finishRecording(this.#recorder);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#recorder[Symbol.asyncDispose]();
  }
}
