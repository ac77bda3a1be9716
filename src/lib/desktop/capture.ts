import {
  ExtForeignToplevelImageCaptureSourceManagerV1,
  ExtOutputImageCaptureSourceManagerV1,
} from "../../../protocols/ext-image-capture-source-v1";
import { ExtImageCopyCaptureManagerV1 } from "../../../protocols/ext-image-copy-capture-v1";
import { ZwlrScreencopyManagerV1 } from "../../../protocols/wlr-screencopy-unstable-v1";
import { WltkError } from "../base/errors";
import { escapeControls } from "../base/text";
import type { Output } from "../client/outputs";
import type { CaptureOptions, CaptureSession } from "./capture-session";
import { type Desktop, UnsupportedError } from "./desktop";
import { ImageCopySession } from "./image-copy";
import { ScreencopySession } from "./screencopy";
import type { Window, WindowInfo } from "./window";

/** Starts capturing an output, through the newer protocol if the compositor has it. */
export function openOutputCapture(desktop: Desktop, output: Output, options: CaptureOptions = {}): CaptureSession {
  const subject = `output ${escapeControls(output.state.name)}`;
  if (desktop.has(ExtImageCopyCaptureManagerV1) && desktop.has(ExtOutputImageCaptureSourceManagerV1)) {
    using sources = desktop.bind(ExtOutputImageCaptureSourceManagerV1, "capture the screen");
    return new ImageCopySession(desktop, sources.createSource(output.proxy), subject, options);
  }
  if (desktop.has(ZwlrScreencopyManagerV1)) return new ScreencopySession(desktop, output, subject, options);
  throw new UnsupportedError("capture the screen", ExtImageCopyCaptureManagerV1, ZwlrScreencopyManagerV1);
}

/** Starts capturing a window by itself, whatever covers it. */
export async function openWindowCapture(
  desktop: Desktop,
  window: Window,
  options: CaptureOptions = {},
): Promise<CaptureSession> {
  using sources = desktop.bind(ExtForeignToplevelImageCaptureSourceManagerV1, "capture a window");
  const [{ Windows }, { ListedWindow, listedWindows }] = await Promise.all([
    import("./windows"),
    import("./window-protocols"),
  ]);
  // Only a handle of ext-foreign-toplevel-list can be captured, and `window` may be another protocol's.
  using listed = await Windows.watch(desktop, listedWindows);
  const [twin, another] = listed.matching((info) => isSameWindow(info, window.info));
  if (!(twin instanceof ListedWindow) || another) {
    const reason = another ? "another has the same title and app id" : "it is gone";
    throw new WltkError("capture", `cannot capture ${window}: ${reason}`);
  }
  return new ImageCopySession(desktop, sources.createSource(twin.handle), String(window), options);
}

function isSameWindow(listed: WindowInfo, other: WindowInfo): boolean {
  if (other.identifier !== null) return listed.identifier === other.identifier;
  return (listed.title ?? "") === (other.title ?? "") && (listed.appId ?? "") === (other.appId ?? "");
}
