import type { ConnectionFlags } from "../../cli/desktop";
import { debug } from "../../cli/output";
import type { Trees } from "../../lib/accessibility/index";
import { ORIGIN, type Point, subtractPoints } from "../../lib/base/geometry";
import { formatPoint } from "../../lib/base/notation";
import type { Action } from "../../lib/desktop/actions";
import { Devices } from "../../lib/desktop/devices";
import type { Desktop } from "../../lib/desktop/driver";
import { Performer, usesKeyboard, type WidgetFinder, widgetsOf } from "../../lib/desktop/performer";
import { Windows } from "../../lib/desktop/windows";
import type { ReadyStep } from "./sources";

/** How long a compositor that may be frozen is given to take the last releases. */
const FAREWELL_MILLISECONDS = 500;

interface RunOptions {
  /** The id of the window of -w. */
  window: number | undefined;
  delay: number;
  flags: ConnectionFlags;
  /** Where widgets are read. By default it connects for itself. */
  trees?: Trees;
  /** Takes the answer to each `position`. */
  print(line: string): void;
}

/** One run of `wltk input`. What it holds stays down from one list of steps to the next, until it is disposed of. */
export class Run implements AsyncDisposable {
  /** How many steps it has begun. */
  count = 0;
  readonly #desktop: Desktop;
  readonly #devices: Devices;
  readonly #performer: Performer;
  readonly #options: RunOptions;
  readonly #checked = new WeakSet<readonly ReadyStep[]>();
  #widgets: WidgetFinder | undefined;

  constructor(desktop: Desktop, options: RunOptions) {
    this.#desktop = desktop;
    this.#devices = new Devices(desktop);
    this.#performer = new Performer(desktop, this.#devices);
    this.#options = options;
  }

  /** Throws unless the desktop has what the steps need. */
  async check(steps: readonly ReadyStep[]): Promise<void> {
    if (this.#checked.has(steps)) return;
    this.#checked.add(steps);
    if (steps.some(({ verb }) => verb === "position")) await this.#pointerPosition();
    const widgets = steps.filter(isAction).flatMap(widgetsOf);
    if (widgets.length > 0) {
      const { checkWidget, widgetInput }: typeof import("../../cli/widgets") = require("../../cli/widgets");
      widgets.forEach(checkWidget);
      this.#widgets ??= widgetInput(this.#desktop, this.#devices, this.#options.flags, this.#options.trees);
    }
    await this.#performer.prepare(steps.filter(isAction), this.#options);
  }

  /** Sends nothing unless every step passes the check. */
  async perform(steps: readonly ReadyStep[], times = 1): Promise<void> {
    if (steps.length === 0) return;
    await this.check(steps);
    await this.#focus(steps.filter(isAction));
    for (let round = 0; round < times; round++) {
      for (const step of steps) {
        if (this.count++ > 0 && this.#options.delay > 0) await this.#desktop.sleep(this.#options.delay);
        // A text may be a password.
        debug(`action ${this.count}: ${step.verb}`);
        if (isAction(step)) await this.#performer.run(step, { ...this.#options, widgets: this.#widgets });
        else this.#options.print(formatPoint(await this.#pointerPosition()));
      }
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#devices.destroy();
    if (this.#desktop.destroyed) return;
    // A compositor drops what it has not read by the time that a client hangs up.
    await this.#desktop.sync(FAREWELL_MILLISECONDS).catch(() => {});
    for (const [selection, contents] of (await this.#devices.restoredSelections()) ?? []) {
      const {
        keepSelection,
      }: typeof import("../../lib/drivers/wayland/clipboard-keeper") = require("../../lib/drivers/wayland/clipboard-keeper");
      await keepSelection(this.#desktop, { selection, contents, display: this.#options.flags.display });
    }
  }

  async #focus([first]: readonly Action[]): Promise<void> {
    const { window } = this.#options;
    if (window === undefined || !first) return;
    await (await Windows.open(this.#desktop)).raise(window);
    if (usesKeyboard(first)) await this.#performer.assertGetsKeys(window);
  }

  async #pointerPosition(): Promise<Point> {
    const [desktop, { window }] = [this.#desktop, this.#options];
    const asking = desktop.driverOf("input") && (await desktop.part("input")).pointerPosition?.();
    if (!asking) throw desktop.unsupported("pointerPosition");
    const position = await desktop.wait(asking, "the compositor to answer");
    return subtractPoints(
      position,
      window === undefined ? ORIGIN : (await Windows.open(desktop)).locate(window, ORIGIN),
    );
  }
}

function isAction(step: ReadyStep): step is Action {
  return step.verb !== "position";
}
