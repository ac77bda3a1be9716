// What the commands that find widgets share.

import { accessibilityBusOf } from "../lib/accessibility/atspi/registry";
import {
  type LocatorContext,
  locate,
  parseWidget,
  plainContext,
  type Scope,
  searchOf,
  Trees,
} from "../lib/accessibility/index";
import { reach } from "../lib/accessibility/reach";
import { publishedBus } from "../lib/accessibility/service";
import { Wait } from "../lib/accessibility/wait";
import { UsageError, WltkError } from "../lib/base/errors";
import { Devices } from "../lib/desktop/devices";
import type { Desktop } from "../lib/desktop/driver";
import type { WidgetFinder } from "../lib/desktop/performer";
import { compileSelector } from "../lib/desktop/selector";
import { Windows } from "../lib/desktop/windows";
import { sessionBusOf } from "../lib/process/environment";
import type { ConnectionFlags } from "./desktop";
import { debug } from "./output";

/** Throws unless this is a WIDGET. */
export function checkWidget(widget: string): void {
  parseWidget(widget);
}

/** The WIDGET among a command's operands, if there is one. It and the window are checked before anything is connected to. */
export function optionalWidget(
  command: string,
  [widget, extra]: readonly string[],
  window?: string,
): string | undefined {
  if (extra !== undefined) throw new UsageError(`wltk ${command} takes one WIDGET; quote a name that has spaces`);
  if (widget !== undefined) checkWidget(widget);
  if (window !== undefined) compileSelector(window);
  return widget;
}

/** The one window that -w names, or all of them. */
export async function findScope(desktop: Desktop, window: string | undefined): Promise<Scope> {
  return window === undefined ? null : (await Windows.open(desktop)).find(window).id;
}

/** Nothing is connected to before the first widget is looked for. */
export function openWidgets(desktop: Desktop, flags: ConnectionFlags, devices = new Devices(desktop)): LocatorContext {
  const trees = new Trees(desktop, async () => {
    const address = await findBus(flags);
    debug(`reading widgets over ${address}`);
    return address;
  });
  return plainContext(desktop, devices, trees);
}

/** How `wltk input` reaches a WIDGET. */
export function widgetInput(desktop: Desktop, devices: Devices, flags: ConnectionFlags, trees?: Trees): WidgetFinder {
  const context = trees ? plainContext(desktop, devices, trees) : openWidgets(desktop, flags, devices);
  return {
    async locate(widget, window) {
      const search = locate(context, window ?? null, widget)[searchOf];
      return (await reach(search, new Wait(context, `to reach ${widget}`), { enabled: true })).point;
    },
    fill: (widget, text, window) => locate(context, window ?? null, widget).fill(text),
  };
}

async function findBus({ display = process.env.WAYLAND_DISPLAY ?? "" }: ConnectionFlags): Promise<string> {
  const { AT_SPI_BUS_ADDRESS, XDG_RUNTIME_DIR } = process.env;
  const known = publishedBus(display.includes("/") ? display : `${XDG_RUNTIME_DIR}/${display}`) ?? AT_SPI_BUS_ADDRESS;
  if (known) return known;
  const sessionBus = sessionBusOf(process.env);
  const advice = "under wltk serve, add --accessibility";
  if (!sessionBus) throw new WltkError("no-accessibility", `cannot read widgets without a session bus; ${advice}`);
  return await accessibilityBusOf(sessionBus).catch((cause) => {
    throw cause instanceof WltkError
      ? new WltkError("no-accessibility", `${cause.message}; ${advice}`, { cause })
      : cause;
  });
}
