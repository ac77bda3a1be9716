import { ExtForeignToplevelListV1 } from "../../../../protocols/ext-foreign-toplevel-list-v1";
import {
  ExtForeignToplevelImageCaptureSourceManagerV1,
  type ExtImageCaptureSourceV1,
} from "../../../../protocols/ext-image-capture-source-v1";
import { WltkError } from "../../base/errors";
import type { WlProxy } from "../../client/proxy";
import { describeWindow } from "../../desktop/describe";
import type { Desktop } from "../../desktop/driver";
import type { WindowInfo } from "../../desktop/parts";
import type { WaylandDriver } from "./index";
import { ControlledWindows } from "./windows-control";
import { ListedWindows } from "./windows-foreign";

/** What ext-image-copy-capture needs to capture a window. */
export async function captureSourceOf(
  wayland: WaylandDriver,
  desktop: Desktop,
  window: WindowInfo,
): Promise<WlProxy<ExtImageCaptureSourceV1>> {
  const failure = (reason: string): WltkError =>
    new WltkError("capture", `cannot capture ${describeWindow(window)}: ${reason}`);
  const windows = await desktop.part("windows");
  if (windows instanceof ControlledWindows && windows.isLatest) {
    const handle = windows.handleOf(window.id);
    if (!handle) throw failure("it is gone");
    return handle.createSource();
  }

  // Only a handle of ext-foreign-toplevel-list can be captured, and `window` may be another protocol's.
  if (!wayland.has(ExtForeignToplevelListV1)) throw desktop.unsupported("windows");
  using listed = new ListedWindows(wayland);
  await desktop.sync();
  const [twin, another] = listed.list().filter((info) => isSameWindow(info, window));
  const handle = twin && listed.handleOf(twin.id);
  if (!handle || another) throw failure(another ? "another has the same title and app id" : "it is gone");
  using sources = wayland.bind(ExtForeignToplevelImageCaptureSourceManagerV1);
  return sources.createSource(handle);
}

function isSameWindow(listed: WindowInfo, other: WindowInfo): boolean {
  if (other.identifier !== null) return listed.identifier === other.identifier;
  return (listed.title ?? "") === (other.title ?? "") && (listed.appId ?? "") === (other.appId ?? "");
}
