import { UsageError } from "../lib/base/errors";
import type { Flags, FlagValues } from "./flags";

/** How a program's windows start, for `serve` and `shot`. */
export const INITIAL_STATE_FLAGS = {
  maximized: { type: "boolean", description: "Start windows maximized, apart from dialogs" },
  fullscreen: { type: "boolean", description: "Start windows fullscreen, apart from dialogs" },
} as const satisfies Flags;

export function initialStateOf(flags: FlagValues<typeof INITIAL_STATE_FLAGS>): "maximized" | "fullscreen" | undefined {
  if (flags.maximized && flags.fullscreen) throw new UsageError("--maximized and --fullscreen do not go together");
  return flags.maximized ? "maximized" : flags.fullscreen ? "fullscreen" : undefined;
}
