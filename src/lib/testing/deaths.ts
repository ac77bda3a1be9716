import { WltkError } from "../base/errors";
import type { LiveWindow } from "../drivers/embedded/index";
import type { Child } from "./program";
import type { Stage } from "./stage";

/** A program's socket closes before its exit status is known. This bounds the wait for the one after the other. */
const EXIT_MILLISECONDS = 250;

/** The result tells of a program that has crashed since; or else of the last to go, if nobody is left to wait for. */
export function watchForDeath({ programs, wiretap }: Stage): () => Child | undefined {
  const running = programs.filter(({ status }) => status === null);
  return () => {
    const isDeserted = wiretap.clients.size === 0 && programs.every(({ gone }) => gone);
    return running.find(({ crashed }) => crashed) ?? (isDeserted ? (running[0] ?? programs.at(-1)) : undefined);
  };
}

/** Call this before a window may go. The result tells which program's end took it away, if one did. */
export function watchForExit(stage: Stage, window: LiveWindow): () => Promise<Child | undefined> {
  const { programs, wiretap, desktop } = stage;
  const running = programs.filter(({ status }) => status === null);
  return async () => {
    wiretap.catchUp();
    // An X11 program's windows are Xwayland's, whose connection outlives it.
    if (!window.closed || wiretap.clients.has(window.client)) return undefined;
    if (running.length === 0) return programs.at(-1);
    const ended = (): Child | undefined => running.find(({ status }) => status !== null);
    return await desktop.until(ended, "its program to end", { timeout: EXIT_MILLISECONDS }).catch(() => undefined);
  };
}

export function diedError(program: Child, awaited: string): WltkError {
  return new WltkError("program-died", `${program.fate} while waiting for ${awaited}`);
}
