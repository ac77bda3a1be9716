// What ties locators to a session: its accessibility bus, its timeline and its programs.

import type { LocatorContext } from "../accessibility/context";
import { formatOutline, toNodes } from "../accessibility/outline";
import { startAccessibility } from "../accessibility/service";
import { type Scope, Trees } from "../accessibility/trees";
import { UsageError, WltkError } from "../base/errors";
import { subtractPoints } from "../base/geometry";
import { formatPoint } from "../base/notation";
import type { Truthy } from "../desktop/driver";
import { diedError, watchForDeath } from "./deaths";
import { internals } from "./internals";
import type { Stage } from "./stage";
import { windowOf } from "./window";

/** How long a report waits for the tree. */
const REPORT_MILLISECONDS = 1000;
/** A program's socket closes before its exit status is known. */
const EXIT_MILLISECONDS = 250;

/** What a session's locators work with. */
export interface SessionLocators extends LocatorContext {
  /** Resolves once programs may start. What is missing is reported only when a locator needs it. */
  readonly ready: Promise<unknown>;
}

export function enableLocators(stage: Stage, isOn: boolean): SessionLocators {
  const { desktop, devices } = stage;
  const bus = Promise.try(() => {
    if (isOn) return startAccessibility(stage.host);
    throw new UsageError("this session was started with accessibility: false, so only OCR can find text in it");
  });
  const trees: Trees = new Trees(desktop, async () => {
    const address = await bus;
    stage.reporter.widgetTree = async () => {
      const tree = await desktop.wait(trees.read(null, { sample: true }), "the widgets", REPORT_MILLISECONDS);
      return formatOutline(toNodes(tree.children), { places: true, brief: true }).join("\n");
    };
    return address;
  });

  return {
    ready: bus.catch(() => {}),
    desktop,
    devices,
    trees,
    step: (title, work) => stage.act(title, work),

    until<T>(probe: () => Promise<T>, awaited: string, options = {}) {
      const findDead = watchForDeath(stage);
      const probeIfAlive = async (): Promise<T> => {
        const [dead, result] = [findDead(), await probe()];
        if (!result && dead) throw diedError(dead, awaited);
        return result;
      };
      return desktop.until(probeIfAlive, awaited, options) as Promise<Truthy<T>>;
    },

    input(surface, send, at) {
      const owner = surface && stage.windows.ownerOf(surface.id);
      if (!owner?.geometry || owner.kind === "popup") return devices.inTurn(send);
      const point = at && subtractPoints(at, owner.geometry);
      return windowOf(stage, owner.id)[internals].input(
        point ? `point at ${formatPoint(point)}` : "press keys",
        send,
        point,
      );
    },

    assertNoCrash: (scope) => assertNoCrash(stage, scope),
  };
}

async function assertNoCrash({ windows, programs, wiretap, desktop }: Stage, scope: Scope): Promise<void> {
  if (scope === null ? windows.all.length > 0 : windows.get(scope)) return;
  const haveEnded = (): boolean => programs.every(({ status }) => status !== null);
  if (wiretap.clients.size === 0)
    await desktop.until(haveEnded, "the exit", { timeout: EXIT_MILLISECONDS }).catch(() => {});
  const crashed = programs.findLast(
    (program) => program.crashed && !windows.all.some(({ pid }) => pid === program.pid),
  );
  if (crashed && windows.all.length === 0)
    throw new WltkError("program-died", `${crashed.fate}, and its widgets went with it`);
}
