// Video of any Desktop: WebM and MP4 through ffmpeg, animated WebP and GIF through sharp.
//
//   const recorder = await Recorder.start(desktop, "demo.webm", { cursor: true });
//   ...
//   const { duration, dropped } = await recorder.stop();

export { recordCompositor } from "./compositor";
export { checkVideoPath, VIDEO_TYPES, type VideoType } from "./encoder";
export { describeDrops, Recorder, type Recording, type RecordOptions } from "./recorder";
