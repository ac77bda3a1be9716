// GNOME and KDE, which offer over the session bus what others offer over Wayland.

import { messageOf, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { withTimeout } from "../base/time";
import type { Connection } from "../client/connection";
import { type OutputState, watchOutputs } from "../client/outputs";
import { Bus, DAEMON, DBusError } from "../dbus/index";
import type { Ability, Driver, DriverEvents } from "../desktop/index";
import { sessionBusOf } from "../process/environment";
import { readProc } from "../process/procfs";
import type { ChooseOptions } from "./choose";
import { compositorPid } from "./compositor-process";
import { PortalDriver } from "./portal/index";
import type { WaylandDriver } from "./wayland/index";

const DESKTOPS = {
  gnome: { title: "GNOME Shell", busName: "org.gnome.Shell" },
  kde: { title: "KWin", busName: "org.kde.KWin" },
} as const;

type Name = keyof typeof DESKTOPS;

/** What the drivers of one desktop share. */
interface Session extends ChooseOptions {
  readonly bus: Bus;
  readonly compositorPid: number;
  outputs(): readonly OutputState[];
}

/** Has no part, and says why the others lack something. */
class Explanation extends Destroyable<DriverEvents> implements Driver {
  readonly name = "none";
  readonly parts = {};

  constructor(readonly whyNot: (ability: Ability) => string | undefined) {
    super();
  }

  async sync(): Promise<void> {}
}

/** Best first. Without the desktop's bus, only what Wayland offers is left. */
export async function sessionDrivers(name: Name, wayland: WaylandDriver, options: ChooseOptions): Promise<Driver[]> {
  const { connection } = wayland;
  let bus: Bus;
  try {
    bus = await connectBus(name, connection, options.timeout);
  } catch (error) {
    if (!(error instanceof WltkError)) throw error;
    return [new Explanation(() => messageOf(error)), wayland];
  }
  const outputs = await withTimeout(
    watchOutputs(connection),
    options.timeout,
    "the compositor to describe its outputs",
  );
  const session = {
    ...options,
    bus,
    compositorPid: compositorPid(connection),
    outputs: () => outputs.all.map(({ state }) => state),
  };
  const drivers = name === "gnome" ? gnomeDrivers(session, wayland) : await kdeDrivers(session, wayland);
  // The drivers end with the bus. If the connection goes first, they still have the bus to take their leave on.
  for (const driver of drivers) for (const source of [bus, connection]) source.onDestroy(() => driver.destroy());
  return drivers;
}

function gnomeDrivers(session: Session, wayland: WaylandDriver): Driver[] {
  const { GnomeDriver, layoutUnit }: typeof import("./gnome/index") = require("./gnome/index");
  const keyboard = (): typeof import("./gnome/keyboard") => require("./gnome/keyboard");
  const portal = new PortalDriver(session.bus, {
    ...session,
    desktop: "gnome",
    unit: () => layoutUnit(session.outputs()),
    activeGroups: () => keyboard().activeGroups(session.bus),
    pasteKeys: (desktop) => keyboard().pasteKeys(desktop),
  });
  return [new GnomeDriver(session.bus, session.outputs), portal, wayland];
}

async function kdeDrivers(session: Session, wayland: WaylandDriver): Promise<Driver[]> {
  const { activeLayout, KWinDriver, NO_OPENGL, takesPictures, whyNoPictures }: typeof import("./kwin/index") =
    require("./kwin/index");
  const { routeOverBarriers }: typeof import("./kwin/barriers") = require("./kwin/barriers");
  const { bus, via } = session;
  const kwin = new KWinDriver(bus, via === "portal" ? "the portals cannot do that" : await whyNoPictures(bus));
  if (via === "kwin") {
    const advice = "on KDE only the portals do that, so leave --via out";
    return [kwin, new Explanation((ability) => (ability.startsWith("capture") ? undefined : advice)), wayland];
  }
  const portal = new PortalDriver(bus, {
    ...session,
    desktop: "kde",
    unit: () => 1,
    activeGroups: async () => [await activeLayout(bus)],
    pasteKeys: async () => "ctrl+v",
    routeTo: routeOverBarriers(session.outputs),
    whyNoPictures: async () => ((await takesPictures(bus)) ? undefined : NO_OPENGL),
  });
  return [kwin, wayland, portal];
}

/** The session bus, if it is this compositor's. Another's would show and drive a different screen. */
async function connectBus(name: Name, connection: Connection, timeout: number): Promise<Bus> {
  const { title, busName } = DESKTOPS[name];
  const address = sessionBusOf(process.env);
  const advice = "set DBUS_SESSION_BUS_ADDRESS as it is in that session";
  if (!address) throw new WltkError("dbus", `${title} is reached over its session bus, and there is none; ${advice}`);
  const bus = (await Bus.connect(address, { timeout })).destroyWith(connection);
  const [owner] = await bus.call<[number]>(DAEMON, "GetConnectionUnixProcessID", "s", [busName]).catch((error) => {
    if (error instanceof DBusError) return [];
    throw error;
  });
  // KWin's socket is made by a wrapper that starts it. From inside a container, no pid is known.
  if (owner !== undefined && [0, owner, parentOf(owner)].includes(compositorPid(connection))) return bus;
  bus.destroy();
  throw new WltkError("dbus", `the compositor is not the ${title} of this session bus; ${advice}`);
}

function parentOf(pid: number): number {
  return Number(/^PPid:\s*(\d+)/m.exec(readProc(pid, "status"))?.[1]);
}
