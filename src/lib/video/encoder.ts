import { accessSync, constants, statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { causeOf, UsageError, WltkError } from "../base/errors";
import type { Size } from "../base/geometry";
import type { Pixels } from "../image/pixels";

export const VIDEO_TYPES = ["webm", "mp4", "webp", "gif"] as const;

export type VideoType = (typeof VIDEO_TYPES)[number];

/** Writes frames to a file. Times are whole milliseconds that rise from 0, and each frame lasts until the next. */
export interface Encoder {
  /** All frames are xrgb8888, of one size, and without padding. They stay as they are until the next is written. */
  write(frame: Pixels, time: number): Promise<void>;
  /** Has the last frame last until `time`, and completes the file. */
  finish(time: number): Promise<void>;
  /** Gives up at once. Safe after `finish`. */
  abort(): void;
}

/** A kind of file, with all that it needs at hand. */
export interface Codec {
  /** The fewest milliseconds from one frame to the next. */
  readonly interval: number;
  /** Each side is a multiple of this. */
  readonly alignment: number;
  open(path: string, size: Size): Encoder;
}

/** The type that a file's extension names. Throws if it is none, or if the file could not be written. */
export function checkVideoPath(path: string): VideoType {
  const type = VIDEO_TYPES.find((name) => `.${name}` === extname(path).toLowerCase());
  if (!type)
    throw new UsageError(
      `a video's name ends in ${VIDEO_TYPES.map((name) => `.${name}`).join(", ")}, unlike "${path}"`,
    );
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile()) throw new Error(old.isDirectory() ? "it is a folder" : "it is not a plain file");
    accessSync(old ? path : `${dirname(path)}/.`, constants.W_OK);
  } catch (cause) {
    throw new WltkError("write", `cannot write ${path}: ${causeOf(cause)}`, { cause });
  }
  return type;
}

/** Throws `missing-library` without ffmpeg or sharp. */
export async function loadCodec(type: VideoType): Promise<Codec> {
  if (type === "webm" || type === "mp4") return (await import("./ffmpeg")).ffmpegCodec(type);
  return (await import("./animation")).animationCodec(type);
}
