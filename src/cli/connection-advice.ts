import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { WltkError } from "../lib/base/errors";
import { escapeControls } from "../lib/base/text";
import { readProc } from "../lib/process/procfs";

const MAX_LISTED = 5;

/** Adds the way out to a failure to connect. `isInherited` tells that the connection was WAYLAND_SOCKET. */
export function withAdvice(error: unknown, isInherited: boolean): unknown {
  if (!(error instanceof WltkError)) return error;
  const advice = isInherited ? inheritedAdvice(error) : error.code === "no-compositor" && absentAdvice();
  return advice ? new WltkError(error.code, `${error.message}\n  ${advice}`, { cause: error }) : error;
}

function inheritedAdvice({ code }: WltkError): string | false {
  const isSpent = code === "protocol" || code === "disconnected";
  return isSpent && "WAYLAND_SOCKET is one connection, for one program; for more, run wltk serve without --socketpair";
}

function absentAdvice(): string {
  const others = displaysIn(process.env.XDG_RUNTIME_DIR);
  if (others.length === 0) return "name one with --display, or start one around your script: wltk serve -- SCRIPT";
  return `try --display with one of: ${escapeControls(others.slice(0, MAX_LISTED).join(", "))}`;
}

/** A compositor's socket has a lock file beside it, as otherwise only PipeWire's do. A stale one is not bound. */
function displaysIn(folder: string | undefined): string[] {
  if (!folder) return [];
  const bound = readProc(process.pid, "net/unix")
    .split("\n")
    .flatMap((line) => / (\/.*)$/.exec(line)?.[1] ?? []);
  const displays = bound.filter((path) => dirname(path) === resolve(folder) && existsSync(`${path}.lock`));
  return [...new Set(displays.map((path) => basename(path)))].filter((name) => !name.startsWith("pipewire-")).sort();
}
