import { readdirSync } from "node:fs";
import { WltkError } from "../lib/base/errors.ts";
import { escapeControls } from "../lib/base/text.ts";

const MAX_LISTED = 5;

/** Adds the way out to a failure to connect. `isInherited` tells that the connection was WAYLAND_SOCKET. */
export function withAdvice(error: unknown, isInherited: boolean): unknown {
  if (!(error instanceof WltkError)) return error;
  const advice = isInherited ? inheritedAdvice(error) : error.code === "no-compositor" && absentAdvice(error);
  return advice ? new WltkError(error.code, `${error.message}\n  ${advice}`, { cause: error }) : error;
}

function inheritedAdvice({ code }: WltkError): string | false {
  const isSpent = code === "protocol" || code === "disconnected";
  return isSpent && "WAYLAND_SOCKET is one connection, for one program; for more, run wltk serve without --socketpair";
}

function absentAdvice({ message }: WltkError): string {
  const others = displaysIn(process.env.XDG_RUNTIME_DIR).filter((name) => !message.includes(`/${name}:`));
  if (others.length === 0) return "name one with --display, or start one around your script: wltk serve -- SCRIPT";
  return `try --display with one of: ${escapeControls(others.slice(0, MAX_LISTED).join(", "))}`;
}

/** A compositor's socket has a lock file beside it, as otherwise only PipeWire's do. */
function displaysIn(folder = ""): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    const names = new Set(entries.map(({ name }) => name));
    const displays = entries.filter((entry) => entry.isSocket() && names.has(`${entry.name}.lock`));
    return displays
      .map(({ name }) => name)
      .filter((name) => !name.startsWith("pipewire-"))
      .sort();
  } catch {
    return [];
  }
}
