import { existsSync } from "node:fs";

/** The address of the session bus that a program with this environment would use, or null if there is none. */
export function sessionBusAddress(env: Record<string, string | undefined> = process.env): string | null {
  if (env.DBUS_SESSION_BUS_ADDRESS) return env.DBUS_SESSION_BUS_ADDRESS;
  const socket = `${env.XDG_RUNTIME_DIR}/bus`;
  return env.XDG_RUNTIME_DIR && existsSync(socket) ? socketAddress(socket) : null;
}

/** The address of a bus that listens on this socket file. */
export function socketAddress(path: string): string {
  const escaped = (byte: string): string => `%${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `unix:path=${Buffer.from(path)
    .toString("latin1")
    .replace(/[^-\w/.]/g, escaped)}`;
}
