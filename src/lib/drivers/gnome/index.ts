// GNOME Shell: windows through an extension of ours (extension.js), which `wltk setup gnome` installs.

import { WltkError } from "../../base/errors";
import { scaleRect } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { OutputState } from "../../client/outputs";
import { type Bus, DBusError, type Remote } from "../../dbus/index";
import type { Ability, DriverEvents, OutputInfo, WindowsPart } from "../../desktop/index";
import { ReportedWindows } from "../reported-windows";
import type { CheckedDriver } from "../route";
import { isInstalled, SHELL_EXTENSION } from "./setup";

const GNOME_SHELL = "org.gnome.Shell";
const WINDOWS: Remote = { destination: GNOME_SHELL, path: "/org/wltk/Windows", interface: "org.wltk.Windows1" };
const EXTENSIONS: Remote = {
  destination: GNOME_SHELL,
  path: "/org/gnome/Shell",
  interface: `${GNOME_SHELL}.Extensions`,
};
const OUT_OF_DATE = 4;

/**
 * How many of GNOME's units make a logical one. Without fractional scaling, GNOME counts in pixels whatever the scale.
 * If the monitors then differ in scale, pixels are the only coordinates that span them.
 */
export function layoutUnit(outputs: readonly OutputState[]): number {
  const unit = outputs[0]?.bufferScale ?? 1;
  return outputs.every(({ scale, bufferScale }) => scale === 1 && bufferScale === unit) ? unit : 1;
}

export class GnomeDriver extends Destroyable<DriverEvents> implements CheckedDriver {
  readonly name = "gnome";
  readonly parts = {
    outputs: async () => ({ list: () => this.#logicalOutputs() }),
    windows: () => this.#openWindows(),
  };
  error: Error | null = null;
  readonly #bus: Bus;
  readonly #outputs: () => readonly OutputState[];
  #windows: ReportedWindows | undefined;

  constructor(bus: Bus, outputs: () => readonly OutputState[]) {
    super();
    this.#bus = bus;
    this.#outputs = outputs;
  }

  async sync(): Promise<void> {
    if (this.#windows) await this.#refresh(this.#windows);
  }

  whyNot(ability: Ability): string | undefined {
    if (ability !== "captureWindow") return undefined;
    return "GNOME shows a single window only to whoever picks it in a dialog, so take its rectangle with shot -g";
  }

  async check(): Promise<string> {
    await this.#call("List");
    return `the GNOME Shell extension ${SHELL_EXTENSION}`;
  }

  #logicalOutputs(): OutputInfo[] {
    const unit = layoutUnit(this.#outputs());
    return this.#outputs().map((output) => ({
      ...scaleRect(output, 1 / unit),
      name: output.name,
      scale: output.scale * unit,
    }));
  }

  async #openWindows(): Promise<WindowsPart> {
    const windows = new ReportedWindows(
      async (...args) => void (await this.#call("Act", "usii", args)),
      () => layoutUnit(this.#outputs()),
    );
    const changed = { sender: GNOME_SHELL, path: WINDOWS.path, member: "Changed" };
    const follow = (): unknown => this.#refresh(windows).catch((error) => this.#fail(error));
    this.onDestroy(await this.#bus.subscribe(changed, follow));
    await this.#refresh(windows);
    this.#windows = windows;
    return windows;
  }

  async #refresh(windows: ReportedWindows): Promise<void> {
    if (windows.update((await this.#call<[string]>("List"))[0])) this.emit("change");
  }

  #fail(error: Error): void {
    this.error ??= error;
    this.destroy();
  }

  async #call<Reply extends unknown[]>(member: string, signature = "", args: unknown[] = []): Promise<Reply> {
    try {
      return await this.#bus.call<Reply>(WINDOWS, member, signature, args);
    } catch (error) {
      if (!(error instanceof DBusError) || !/\.Unknown(Method|Object)$/.test(error.errorName)) throw error;
      throw new WltkError("unsupported", `cannot reach the windows: ${await this.#whyNoExtension()}`);
    }
  }

  async #whyNoExtension(): Promise<string> {
    if (!isInstalled()) return "GNOME shows them only to an extension; install wltk's with: wltk setup gnome";
    if (!(await this.#bus.getProperty(EXTENSIONS, "UserExtensionsEnabled")))
      return "extensions are turned off; run: gsettings set org.gnome.shell disable-user-extensions false";
    type Info = { state?: number; enabled?: boolean; error?: string };
    const [{ state, enabled, error }] = await this.#bus.call<[Info]>(EXTENSIONS, "GetExtensionInfo", "s", [
      SHELL_EXTENSION,
    ]);
    if (state === undefined) return "GNOME Shell has yet to load wltk's extension; log out and in again";
    if (error) return `wltk's extension has failed: ${error}`;
    if (state === OUT_OF_DATE) return "wltk's extension is not made for this version of GNOME Shell";
    return enabled
      ? "extensions do not run while the screen is locked"
      : "wltk's extension is off; run: wltk setup gnome";
  }
}
