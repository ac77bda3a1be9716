// DRM: an output for each monitor of a graphics card, by atomic modesetting. The processor does the drawing.

import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename } from "node:path";
import { WltkError } from "../../base/errors";
import { DEFAULT_OUTPUT } from "../../compositor/index";
import { check, created, cString } from "../../ffi/libc";
import { udev } from "../../ffi/udev";
import type { ConsoleScreen } from "../console/index";
import { refuseIfHeld, type Session } from "../console/session";
import { Card } from "./card";

const SYSFS = "/sys/class/drm";

/** Shows outputs on the card at `device`, or else on the best that there is. */
export function drmScreen(device?: string): ConsoleScreen {
  return (context) => {
    const path = device === undefined ? bestCard() : checkCard(device);
    refuseIfHeld(path);
    return (session) => {
      const card = new Card(context, session, path);
      watchConnectors(session, path, card);
      card.start();
      if (context.outputs.length > 0) return;
      context.warn(`no monitor is in use on ${path}; waiting for one to be plugged in`);
      // The last output stays until there is another.
      context.addOutput(DEFAULT_OUTPUT).remove();
    };
  };
}

function connectorsOf(card: string): string[] {
  return existsSync(`${SYSFS}/${card}`)
    ? readdirSync(`${SYSFS}/${card}`).filter((name) => name.startsWith(`${card}-`))
    : [];
}

/** One with a monitor; among those, the one that the machine started on. */
function bestCard(): string {
  const says = (file: string, value: string): boolean =>
    existsSync(`${SYSFS}/${file}`) && readFileSync(`${SYSFS}/${file}`, "utf8").trim() === value;
  const merit = (card: string): number =>
    2 * Number(connectorsOf(card).some((name) => says(`${name}/status`, "connected"))) +
    Number(says(`${card}/device/boot_vga`, "1"));
  const cards = existsSync("/dev/dri") ? readdirSync("/dev/dri").filter((name) => connectorsOf(name).length > 0) : [];
  const [best] = cards.sort().sort((a, b) => merit(b) - merit(a));
  if (best) return `/dev/dri/${best}`;
  const wayOut = "load its driver, pass /dev/dri into the container, or use --framebuffer or --windowed";
  throw new WltkError("no-device", `there is no DRM device that can drive a monitor in /dev/dri; ${wayOut}`);
}

function checkCard(device: string): string {
  const path = existsSync(device) ? realpathSync(device) : undefined;
  if (path && connectorsOf(basename(path)).length > 0) return path;
  const problem = path ? `${device} is no DRM device that can drive a monitor` : `there is no DRM device ${device}`;
  throw new WltkError("no-device", `${problem}; name one like /dev/dri/card0, or leave --device out`);
}

/** It listens to the kernel itself, so that it works without udevd. */
function watchConnectors(session: Session, path: string, card: Card): void {
  const { rdev } = statSync(path);
  const library = created(udev.udev_new(), "a udev context");
  card.onDestroy(() => udev.udev_unref(library));
  const monitor = created(udev.udev_monitor_new_from_netlink(library, cString("kernel")), "a udev monitor");
  card.onDestroy(() => udev.udev_monitor_unref(monitor));
  check(udev.udev_monitor_enable_receiving(monitor), "listen for monitors");
  const readEvent = (): void => {
    const device = udev.udev_monitor_receive_device(monitor);
    if (!device) return;
    const isOurs = udev.udev_device_get_devnum(device) === rdev;
    udev.udev_device_unref(device);
    if (isOurs) card.rescan();
  };
  session.watch(udev.udev_monitor_get_fd(monitor), readEvent).destroyWith(card);
}
