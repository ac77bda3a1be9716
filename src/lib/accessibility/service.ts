// The accessibility bus of a session of our own. Its private bus serves.
// Without X11, nothing starts before a program asks.

import { existsSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { messageOf } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { socketAddress } from "../dbus/address";
import type { Bus } from "../dbus/index";
import type { Host, StartOptions } from "../host/host";
import { sessionBusOf } from "../process/environment";
import { LAUNCHER, missingRegistry, REGISTRY_NAME } from "./atspi/names";

/** Where distributions put the registry. */
const REGISTRY_FOLDERS = [
  "/usr/libexec",
  "/usr/lib",
  "/usr/lib/at-spi2-core",
  "/usr/libexec/at-spi2",
  "/usr/lib/at-spi2",
  "/usr/local/libexec",
];
const PROPERTIES = { path: LAUNCHER.path, interface: "org.freedesktop.DBus.Properties" };

/** What turns each toolkit's tree on, in place of the user's settings. */
const VARIABLES = {
  QT_LINUX_ACCESSIBILITY_ALWAYS_ON: "1",
  ACCESSIBILITY_ENABLED: "1",
  GNOME_ACCESSIBILITY: "1",
  NO_AT_BRIDGE: undefined,
  GTK_A11Y: undefined,
};

/** The `dbus` option for a host that is to have accessibility: Qt 6.4 finds the tree's bus only over a session bus. */
export function busModeFor({ dbus }: Pick<StartOptions, "dbus">): StartOptions["dbus"] {
  return dbus ?? (sessionBusOf(process.env) === null && Bun.which("dbus-daemon") ? "private" : undefined);
}

/**
 * Lets the programs that `host` runs from now on offer their widgets. Gives the bus's address, or throws what is
 * missing.
 */
export async function startAccessibility(host: Host): Promise<string> {
  const { bus, dbus } = host.isolation;
  const registry = Bun.which("at-spi2-registryd", { PATH: [process.env.PATH, ...REGISTRY_FOLDERS].join(":") });
  if (!registry) throw missingRegistry();
  const service = host.use(new Destroyable());
  bus.offer(REGISTRY_NAME, ["/usr/bin/env", "-u", "DISPLAY", `AT_SPI_BUS_ADDRESS=${bus.address}`, registry]);
  host.env = { ...host.env, ...VARIABLES, AT_SPI_BUS_ADDRESS: dbus === "private" ? undefined : bus.address };
  if (dbus === "private") {
    // For a service that it can start, the daemon holds calls back until the name has an owner.
    bus.offer(LAUNCHER.destination, ["/bin/sh", "-c", ":"]);
    const answer = (): Promise<void> =>
      answerAsLauncher(bus.address, service).catch((error) => {
        if (!service.destroyed) host.warn(`programs cannot offer their widgets: ${messageOf(error)}`);
      });
    // On X11, Qt 6.4 offers nothing if it finds the root window's address before the launcher's name has an owner.
    if (host.xwayland) {
      bus.start();
      await answer();
    } else void bus.started.then(answer);
  }
  host.xwayland?.announceAccessibility(bus.address);
  if (host.listener) {
    const link = linkOf(host.listener.path);
    rmSync(link, { force: true });
    symlinkSync(bus.path, link);
    service.onDestroy(() => rmSync(link, { force: true }));
  }
  return bus.address;
}

/** The bus of the `wltk serve --accessibility` that listens on a Wayland socket, for commands from outside it. */
export function publishedBus(socket: string): string | null {
  const link = existsSync(socket) ? linkOf(realpathSync(socket)) : "";
  return existsSync(link) ? socketAddress(realpathSync(link)) : null;
}

function linkOf(socket: string): string {
  return `${socket}.a11y`;
}

/** Stands in for at-spi-bus-launcher, which would start a second daemon, and keeps its switch in the user's settings. */
async function answerAsLauncher(address: string, service: Destroyable): Promise<void> {
  const dbus = await import("../dbus/index");
  const bus: Bus = (await dbus.Bus.connect(address)).destroyWith(service);
  const status = { IsEnabled: new dbus.Variant("b", true), ScreenReaderEnabled: new dbus.Variant("b", false) };
  bus.exportMethod(LAUNCHER, "GetAddress", { returns: "s", handle: () => [address] });
  bus.exportMethod(PROPERTIES, "GetAll", { returns: "a{sv}", handle: () => [status] });
  bus.exportMethod(PROPERTIES, "Get", { returns: "v", handle: ([, name]) => [status[name as keyof typeof status]] });
  await bus.call(dbus.DAEMON, "RequestName", "su", [LAUNCHER.destination, 0]);
}
