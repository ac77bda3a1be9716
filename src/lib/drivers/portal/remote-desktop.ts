import { WltkError } from "../../base/errors";
import { DBusError, Variant } from "../../dbus/index";
import type { Fd } from "../../ffi/fd";
import { ei } from "../../ffi/libei";
import { PortalClipboard } from "./clipboard";
import { EiClient } from "./ei-client";
import type { PortalSession, Portals } from "./portals";

const PURPOSE = "control the keyboard and the pointer";
const KEYBOARD_AND_POINTER = 0b011;
const TOUCH = 0b100;
/** The first with ConnectToEIS and restore tokens. */
const VERSION = 2;

/** One consent covers input and the clipboard. */
export interface RemoteDesktop {
  readonly session: PortalSession;
  readonly hasTouch: boolean;
  /** Absent if the desktop has no such portal, or the user has withheld it. */
  readonly clipboard: PortalClipboard | undefined;
}

export async function startRemoteDesktop(portals: Portals, pasteKeys: () => Promise<string>): Promise<RemoteDesktop> {
  const [{ AvailableDeviceTypes }, hasClipboard] = await Promise.all([
    portals.require<{ AvailableDeviceTypes: number }>("RemoteDesktop", VERSION, PURPOSE),
    portals.describe("Clipboard"),
  ]);
  let clipboard: PortalClipboard | undefined;
  const [session, granted] = await portals.start<{ devices?: number; clipboard_enabled?: boolean }>({
    portal: "RemoteDesktop",
    grant: "remote-desktop",
    purpose: PURPOSE,
    select: ["SelectDevices", { types: new Variant("u", KEYBOARD_AND_POINTER | (AvailableDeviceTypes & TOUCH)) }],
    prepare: async (session) => {
      if (hasClipboard) clipboard = await PortalClipboard.request(session, pasteKeys).catch(explainRefusal);
    },
    shortfall: ({ devices = 0 }) => (~devices & KEYBOARD_AND_POINTER ? "allow remote interaction" : undefined),
  });
  const hasTouch = ((granted.devices ?? 0) & TOUCH) !== 0;
  return { session, hasTouch, clipboard: granted.clipboard_enabled ? clipboard : undefined };
}

/** The portal can miss the version of a backend that starts again, and from then on takes it to be too old. */
function explainRefusal(cause: unknown): never {
  if (!(cause instanceof DBusError && cause.message.includes("Invalid state"))) throw cause;
  const advice = "if its backend has crashed, run systemctl --user restart xdg-desktop-portal, or log in again";
  throw new WltkError("portal", `cannot ${PURPOSE}: the portal refuses the session; ${advice}`, { cause });
}

export async function connectInput({ session }: RemoteDesktop): Promise<EiClient> {
  using socket = (await session.call<[Fd]>("RemoteDesktop", "ConnectToEIS", "a{sv}", {}))[0];
  return new EiClient(socket).destroyWith(session);
}

export async function checkInput(portals: Portals): Promise<string> {
  await portals.require("RemoteDesktop", VERSION, PURPOSE);
  // Opens the library.
  ei.ei_unref(null);
  return `the RemoteDesktop portal and libei; ${portals.consentTo("remote-desktop")}`;
}

export async function checkClipboard(portals: Portals): Promise<string> {
  await portals.require("RemoteDesktop", VERSION, "use the clipboard");
  await portals.require("Clipboard", 1, "use the clipboard");
  return `the Clipboard portal; ${portals.consentTo("remote-desktop")}`;
}
