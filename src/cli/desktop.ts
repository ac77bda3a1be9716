import { parseDuration } from "../lib/base/time";
import { connect } from "../lib/client/connection";
import { DEFAULT_TIMEOUT, Desktop } from "../lib/desktop/desktop";
import type { CONNECTION_FLAGS, Flag, FlagValues } from "./command";

export type ConnectionFlags = FlagValues<typeof CONNECTION_FLAGS>;

export const WINDOW_HELP =
  "WINDOW is part of a title or app id, or title=TEXT, app_id=TEXT or id=N; TEXT may be a /regex/.";

export function windowFlag(description: string) {
  return { type: "string", alias: "w", valueHint: "WINDOW", description } as const satisfies Flag;
}

export function timeoutOf(flags: ConnectionFlags): number {
  return flags.timeout === undefined ? DEFAULT_TIMEOUT : parseDuration(flags.timeout);
}

/** Connects as --display and --timeout say. The connection lasts until the command exits. */
export async function openDesktop(flags: ConnectionFlags): Promise<Desktop> {
  const timeout = timeoutOf(flags);
  const isInherited = flags.display === undefined && Boolean(process.env.WAYLAND_SOCKET);
  try {
    return new Desktop(await connect({ display: flags.display, timeout }), timeout);
  } catch (error) {
    throw (await import("./connection-advice")).withAdvice(error, isInherited);
  }
}
