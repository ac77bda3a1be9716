import { UsageError } from "../lib/base/errors";
import type { CompositorOptions } from "../lib/compositor/index";
import type { Flags, FlagValues } from "./flags";

/** How the built-in compositor treats programs, for `serve` and `shot`. */
export const COMPOSITOR_FLAGS = {
  maximized: { type: "boolean", description: "Start windows maximized, apart from dialogs" },
  fullscreen: { type: "boolean", description: "Start windows fullscreen, apart from dialogs" },
  like: {
    type: "string",
    options: ["plasma", "gnome", "sway", "weston"],
    description: "Offer programs only what that desktop does",
  },
  offer: {
    type: "string",
    multiple: true,
    valueHint: "GLOBAL|all",
    description: "Offer a global that is left out by default",
  },
} as const satisfies Flags;

export function compositorOptions(flags: FlagValues<typeof COMPOSITOR_FLAGS>): CompositorOptions {
  const { maximized, fullscreen, like, offer } = flags;
  if (maximized && fullscreen) throw new UsageError("--maximized and --fullscreen do not go together");
  return { initialState: maximized ? "maximized" : fullscreen ? "fullscreen" : undefined, like, offer };
}
