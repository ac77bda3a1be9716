import {
  ExtForeignToplevelImageCaptureSourceManagerV1,
  ExtOutputImageCaptureSourceManagerV1,
} from "../../../../protocols/ext-image-capture-source-v1";
import { ExtImageCopyCaptureManagerV1 } from "../../../../protocols/ext-image-copy-capture-v1";
import { ZwlrScreencopyManagerV1 } from "../../../../protocols/wlr-screencopy-unstable-v1";
import { WltkError } from "../../base/errors";
import { describeOutput, describeWindow } from "../../desktop/describe";
import type { Desktop } from "../../desktop/driver";
import type { CapturePart } from "../../desktop/parts";
import { ImageCopySession } from "./image-copy";
import type { WaylandDriver } from "./index";
import { ScreencopySession } from "./screencopy";

export function openCapture(wayland: WaylandDriver, desktop: Desktop): CapturePart {
  const hasImageCopy = wayland.has(ExtImageCopyCaptureManagerV1);

  const output: CapturePart["output"] = async (info, options) => {
    const name = describeOutput(info);
    const found = (await wayland.outputs(desktop)).all.find(({ state }) => state.name === info.name);
    if (!found) throw new WltkError("capture", `cannot capture ${name}: it is gone`);
    if (hasImageCopy && wayland.has(ExtOutputImageCaptureSourceManagerV1)) {
      using sources = wayland.bind(ExtOutputImageCaptureSourceManagerV1);
      return new ImageCopySession(wayland, sources.createSource(found.proxy), name, options);
    }
    if (!wayland.has(ZwlrScreencopyManagerV1)) throw desktop.unsupported("capture");
    return new ScreencopySession(wayland, found, name, options);
  };

  const window: CapturePart["window"] = async (info, options) => {
    const { captureSourceOf }: typeof import("./window-source") = require("./window-source");
    return new ImageCopySession(wayland, await captureSourceOf(wayland, desktop, info), describeWindow(info), options);
  };

  return hasImageCopy && wayland.has(ExtForeignToplevelImageCaptureSourceManagerV1) ? { output, window } : { output };
}
