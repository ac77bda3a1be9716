// KWin: windows through its scripting interface, and pictures through ScreenShot2 after `wltk setup kde`.

import { Destroyable } from "../../base/lifetime";
import { type Bus, DBusError, type Remote } from "../../dbus/index";
import { describeOutput, describeWindow } from "../../desktop/describe";
import type { Ability, CapturePart, Driver, DriverEvents, FrameStream, WindowsPart } from "../../desktop/index";
import { Polling } from "../polling";
import type { CheckedDriver, Need } from "../route";
import { SCREENSHOT, type Target, takePicture } from "./screenshot";
import { SCRIPTING, Script } from "./scripting";
import { grantState } from "./setup";

const LAYOUTS: Remote = { destination: "org.kde.keyboard", path: "/Layouts", interface: "org.kde.KeyboardLayouts" };

/** Which layout of the keymap is active. KWin offers the interface only when there is a choice. */
export async function activeLayout(bus: Bus): Promise<number> {
  try {
    return (await bus.call<[number]>(LAYOUTS, "getLayout", "", [], { autoStart: false }))[0];
  } catch (error) {
    if (error instanceof DBusError && /\.(ServiceUnknown|NameHasNoOwner)$/.test(error.errorName)) return 0;
    throw error;
  }
}

/** Why KWin will not take pictures for us, if it will not. */
export async function whyNoPictures(bus: Bus): Promise<string | undefined> {
  const state = grantState();
  if (state === "absent") return "that needs a grant from KWin; get one with: wltk setup kde";
  if (state === "outdated") return "KWin's grant is for another version of wltk or Bun; run wltk setup kde again";
  return (await takesPictures(bus)) ? undefined : NO_OPENGL;
}

export const NO_OPENGL = "KWin takes no pictures here, as happens when it draws without OpenGL";

/** KDE's portals take theirs from KWin too. */
export async function takesPictures(bus: Bus): Promise<boolean> {
  try {
    await bus.getProperty(SCREENSHOT, "Version");
    return true;
  } catch (error) {
    if (error instanceof DBusError) return !error.errorName.endsWith(".UnknownObject");
    throw error;
  }
}

export class KWinDriver extends Destroyable<DriverEvents> implements CheckedDriver {
  readonly name = "kwin";
  readonly parts: Driver["parts"];
  readonly #bus: Bus;
  readonly #noPictures: string | undefined;
  readonly #polling = new Polling();
  #script: Script | undefined;

  /** `noPictures` is why it is to take none. */
  constructor(bus: Bus, noPictures: string | undefined) {
    super();
    this.#bus = bus;
    this.#noPictures = noPictures;
    this.parts = {
      windows: ({ timeout }) => this.#openWindows(timeout),
      ...(!noPictures && { capture: async () => this.#capture() }),
    };
  }

  async sync(): Promise<void> {
    await Promise.all([this.#script?.sync(), this.#polling.sync()]);
  }

  whyNot(ability: Ability): string | undefined {
    return ability === "capture" || ability === "captureWindow" ? this.#noPictures : undefined;
  }

  async check(need: Need): Promise<string> {
    if (need !== "windows") return "KWin's ScreenShot2, by the grant of wltk setup kde";
    await this.#bus.call(SCRIPTING, "isScriptLoaded", "s", ["wltk"]);
    return "KWin scripting";
  }

  async #openWindows(timeout: number): Promise<WindowsPart> {
    this.#script = (await Script.load(this.#bus, timeout)).destroyWith(this);
    this.#script.on("change", () => this.emit("change"));
    return this.#script.windows;
  }

  #capture(): CapturePart {
    const open = async (target: Target, cursor = false): Promise<FrameStream> =>
      this.#polling.stream(() => takePicture(this.#bus.address, target, cursor));
    return {
      output: (output, { cursor }) =>
        open({ member: "CaptureScreen", name: output.name, description: describeOutput(output) }, cursor),
      window: (window, { cursor }) =>
        open({ member: "CaptureWindow", name: window.identifier ?? "", description: describeWindow(window) }, cursor),
    };
  }
}
