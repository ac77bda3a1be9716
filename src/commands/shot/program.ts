import { warn } from "../../cli/output";
import { xwaylandHint } from "../../cli/program-hints";
import { statusOnSignal } from "../../cli/supervise";
import { TimeoutError, WltkError } from "../../lib/base/errors";
import { formatDuration } from "../../lib/base/time";
import type { CompositorOptions } from "../../lib/compositor/index";
import { parseOutputSpec } from "../../lib/compositor/output-spec";
import { describeWindow } from "../../lib/desktop/describe";
import { createDesktop, DEFAULT_TIMEOUT } from "../../lib/desktop/desktop";
import type { Desktop } from "../../lib/desktop/driver";
import { describeSelector } from "../../lib/desktop/selector";
import { Windows } from "../../lib/desktop/windows";
import { EmbeddedDriver } from "../../lib/drivers/embedded/index";
import { Host } from "../../lib/host/host";
import type { IsolationOptions } from "../../lib/host/isolation";
import type { Image } from "../../lib/image/image";
import { ownInheritance } from "../../lib/process/inheritance";
import { waitUntilReady } from "./readiness";
import type { Timing } from "./timing";

export interface ProgramShot<Result = Image> extends IsolationOptions {
  compositor: CompositorOptions;
  /** As --size has it. */
  size: string | undefined;
  xwayland: boolean;
  /** The window to wait for; any by default. */
  selector: string | undefined;
  timing: Timing;
  /** Runs before the program does. */
  prepare?(host: Host): Promise<void>;
  capture(desktop: Desktop): Promise<Result>;
}

/** How long a service has to connect, once the program that asked for it has gone. */
const HANDOVER_MILLISECONDS = 2000;
const STANDARD_ERROR = 2;

/** Runs a program in a compositor of its own for one picture. After a signal, resolves with the status to exit with. */
export async function shootProgram<Result>(
  argv: readonly string[],
  shot: ProgramShot<Result>,
): Promise<Result | number> {
  const outputs = shot.size === undefined ? [] : [parseOutputSpec(shot.size)];
  const { xwayland, dbus, tempHome } = shot;
  await using host = await Host.start({ outputs, xwayland, dbus, tempHome, ...shot.compositor, onWarning: warn });
  await shot.prepare?.(host);
  const { compositor } = host;
  using desktop = createDesktop([new EmbeddedDriver(compositor)], { timeout: shot.timing.timeout ?? DEFAULT_TIMEOUT });
  // Xwayland, if it runs.
  const ownClients = compositor.display.clients.size;
  const hint = xwayland ? undefined : xwaylandHint(compositor, argv);
  const withHint = (problem: string): string => [problem, hint?.()].filter(Boolean).join("; ");
  // Standard output may be where the picture goes.
  const program = host.run(argv, { stdio: ["inherit", STANDARD_ERROR, STANDARD_ERROR], inheritance: ownInheritance() });
  // Not before, or the program would not inherit a signal that is ignored.
  const signalled = statusOnSignal();

  const ended = program.exited.then(async (status) => {
    // A launcher leaves the work to a child, or to a service on the bus.
    if (status === 0) {
      await program.gone;
      do await desktop.sleep(HANDOVER_MILLISECONDS);
      while (compositor.display.clients.size > ownClients || compositor.windows.all.length > 0);
    }
    throw new WltkError(
      "program-ended",
      withHint(`${argv[0]} exited with status ${status} before it could be captured`),
    );
  });
  const start = performance.now();
  const captured = waitUntilReady(desktop, compositor, shot.selector, shot.timing).then(async (obstacle) => {
    const waited = formatDuration(Math.round((performance.now() - start) / 100) * 100);
    if (obstacle === "shows no window") {
      throw new TimeoutError(
        withHint(`timed out after ${waited} waiting for ${await describeMissing(desktop, shot.selector)}`),
      );
    }
    if (obstacle)
      warn(
        `gave up waiting after ${waited}: ${argv[0]} ${obstacle}, and is captured as it is; see --settle and --delay`,
      );
    return await shot.capture(desktop);
  });
  return await Promise.race([signalled, ended, captured]);
}

async function describeMissing(desktop: Desktop, selector: string | undefined): Promise<string> {
  if (selector === undefined) return "a window";
  const open = (await Windows.open(desktop)).matching().map((window) => `\n  ${describeWindow(window)}`);
  return `a window that ${describeSelector(selector)}${open.length > 0 ? `; these are open:${open.join("")}` : ""}`;
}
