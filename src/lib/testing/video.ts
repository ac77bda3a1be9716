import { messageOf } from "../base/errors";
import { describeDrops, type Recorder, recordCompositor } from "../video/index";
import type { Stage } from "./stage";

/** The video of a session. It is made in the session's private folder, and the reporter saves it if it is wanted. */
export class SessionVideo {
  readonly #stage: Stage;
  readonly #recorder: Recorder;
  readonly #always: boolean;

  static async start(stage: Stage, always: boolean): Promise<SessionVideo> {
    return new SessionVideo(
      stage,
      await recordCompositor(stage.compositor, stage.desktop, pathOf(stage), true),
      always,
    );
  }

  private constructor(stage: Stage, recorder: Recorder, always: boolean) {
    [this.#stage, this.#recorder, this.#always] = [stage, recorder, always];
  }

  /** A video that was asked for whatever the outcome has to be there. Otherwise its loss does not fail a test. */
  async finish(): Promise<void> {
    const { host, reporter } = this.#stage;
    try {
      const drops = describeDrops(await this.#recorder.stop());
      if (drops) host.warn(drops);
      await reporter.keepVideo({ path: pathOf(this.#stage), start: this.#recorder.started, always: this.#always });
    } catch (error) {
      if (this.#always) throw error;
      host.warn(`there is no video: ${messageOf(error)}`);
    }
  }
}

function pathOf({ host }: Stage): string {
  return `${host.isolation.runtimeFolder}/video.webm`;
}
