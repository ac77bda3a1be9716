import { ZwlrForeignToplevelManagerV1 } from "../../../../protocols/wlr-foreign-toplevel-management-unstable-v1";
import { WltkControlV1 } from "../../../../protocols/wltk-control-v1";
import type { Desktop } from "../../desktop/driver";
import type { WindowsPart } from "../../desktop/parts";
import type { WaylandDriver } from "./index";
import { ControlledWindows } from "./windows-control";
import { ListedWindows, ManagedWindows } from "./windows-foreign";

/** The windows as the protocol that tells the most has them. Resolves once those that exist now are known. */
export async function openWindows(wayland: WaylandDriver, desktop: Desktop): Promise<WindowsPart> {
  const windows = bestList(wayland, desktop);
  await desktop.sync();
  return windows;
}

function bestList(wayland: WaylandDriver, desktop: Desktop): WindowsPart {
  if (wayland.has(WltkControlV1)) return new ControlledWindows(wayland);
  if (wayland.has(ZwlrForeignToplevelManagerV1)) return new ManagedWindows(wayland, desktop);
  return new ListedWindows(wayland);
}
