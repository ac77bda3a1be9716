import { warn } from "../../cli/output";
import { statusOnSignal } from "../../cli/supervise";
import { TimeoutError, WltkError } from "../../lib/base/errors";
import type { CompositorOptions } from "../../lib/compositor/index";
import { parseOutputSpec } from "../../lib/compositor/output-spec";
import { createDesktop } from "../../lib/desktop/desktop";
import type { Desktop } from "../../lib/desktop/driver";
import { waitForIdle } from "../../lib/desktop/idle";
import { Windows } from "../../lib/desktop/windows";
import { EmbeddedDriver } from "../../lib/drivers/embedded/index";
import { Host } from "../../lib/host/host";
import type { IsolationOptions } from "../../lib/host/isolation";
import type { Image } from "../../lib/image/image";
import { ownInheritance } from "../../lib/process/inheritance";

export interface ProgramShot extends IsolationOptions {
  compositor: CompositorOptions;
  /** As --size has it. */
  size: string | undefined;
  xwayland: boolean;
  /** The window to wait for; any by default. */
  selector: string | undefined;
  timeout: number;
  capture(desktop: Desktop): Promise<Image>;
}

/** How long a program may go on drawing before it is captured as it is. */
const RESTLESS_MILLISECONDS = 3000;
/** How long a launcher's child has to connect, once the launcher has exited. */
const HANDOVER_MILLISECONDS = 2000;
const STANDARD_ERROR = 2;

/** Runs a program in a compositor of its own for one picture. After a signal, resolves with the status to exit with. */
export async function shootProgram(argv: readonly string[], shot: ProgramShot): Promise<Image | number> {
  const signalled = statusOnSignal();
  const outputs = shot.size === undefined ? [] : [parseOutputSpec(shot.size)];
  const { xwayland, dbus, tempHome } = shot;
  await using host = await Host.start({
    outputs,
    xwayland,
    dbus,
    tempHome,
    ...shot.compositor,
    onWarning: warn,
  });
  const { display } = host.compositor;
  using desktop = createDesktop([new EmbeddedDriver(host.compositor)], { timeout: shot.timeout });
  // Xwayland, if it runs.
  const ownClients = display.clients.size;
  // Standard output may be where the picture goes.
  const program = host.run(argv, { stdio: ["inherit", STANDARD_ERROR, STANDARD_ERROR], inheritance: ownInheritance() });

  const gone = program.exited.then(async (status) => {
    if (status === 0) {
      do await desktop.sleep(HANDOVER_MILLISECONDS);
      while (display.clients.size > ownClients || host.compositor.windows.all.length > 0);
    }
    throw new WltkError("program-ended", `${argv[0]} exited with status ${status} before it could be captured`);
  });
  return await Promise.race([signalled, gone, captureWhenStill(desktop, shot)]);
}

async function captureWhenStill(desktop: Desktop, { selector, capture }: ProgramShot): Promise<Image> {
  const windows = await Windows.open(desktop);
  // A splash screen may have gone again by the time that all is still.
  do {
    await windows.waitFor(selector);
    await waitForIdle(desktop, { timeout: RESTLESS_MILLISECONDS }).catch((error) => {
      if (!(error instanceof TimeoutError)) throw error;
    });
  } while (windows.matching(selector).length === 0);
  return await capture(desktop);
}
