import { formatDuration } from "../lib/base/time";
import { describeDrops, type Recorder } from "../lib/video/index";
import { debug, logError, warn } from "./output";

/** Stops a recording and says what there is to say. Resolves with whether the file was written. */
export async function finishRecording(recorder: Recorder): Promise<boolean> {
  try {
    const recording = await recorder.stop();
    const drops = describeDrops(recording);
    debug(`recorded ${formatDuration(recording.duration)} in ${recording.frames} frames`);
    if (drops) warn(drops);
    return true;
  } catch (error) {
    logError(error);
    return false;
  }
}
