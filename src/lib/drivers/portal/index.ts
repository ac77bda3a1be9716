// The portals of xdg-desktop-portal: pictures, input and the clipboard, each with the user's consent.

import { WltkError } from "../../base/errors";
import type { Point } from "../../base/geometry";
import { Destroyable } from "../../base/lifetime";
import type { Bus } from "../../dbus/index";
import type { CapturePart, ClipboardPart, Desktop, Driver, DriverEvents, InputPart } from "../../desktop/index";
import type { OutputInfo } from "../../desktop/parts";
import type { CheckedDriver, Need } from "../route";
import type { EiClient } from "./ei-client";
import { type PortalOptions, Portals } from "./portals";
import type { RemoteDesktop } from "./remote-desktop";

/** A seat's first device of a kind is news to programs, which miss its events until they have asked for them. */
const NEW_DEVICE_MILLISECONDS = 300;

/** What the portals do not tell. */
export interface PortalHost extends PortalOptions {
  /** In the compositor's own coordinates. */
  outputs(): readonly OutputInfo[];
  /** How many of the compositor's units make a logical one. */
  unit(): number;
  /** Which groups of the keymap may be the active one. */
  activeGroups(): Promise<number[]>;
  /** The keys that paste the clipboard into the focused window. */
  pasteKeys(desktop: Desktop): Promise<string>;
  /** For a compositor that holds the pointer back on its way: the points that get it there, ending with `point`. */
  routeTo?(point: Point): Point[];
  /** Why no picture can be had, where the desktop knows better than its portals. */
  whyNoPictures?(): Promise<string | undefined>;
  /** Tells this run of the compositor from others. */
  readonly compositorPid: number;
}

const screenshot = (): typeof import("./screenshot") => require("./screenshot");
const screenCast = (): typeof import("./screen-cast") => require("./screen-cast");
const remoteDesktop = (): typeof import("./remote-desktop") => require("./remote-desktop");

export class PortalDriver extends Destroyable<DriverEvents> implements CheckedDriver {
  readonly name = "portal";
  readonly parts: Driver["parts"] = {
    capture: () => this.#openCapture(),
    input: (desktop) => this.#openInput(desktop),
    clipboard: (desktop) => this.#openClipboard(desktop),
  };
  error: Error | null = null;
  readonly #portals: Portals;
  readonly #host: PortalHost;
  #remoteDesktop: Promise<RemoteDesktop> | undefined;
  #client: EiClient | undefined;

  constructor(bus: Bus, host: PortalHost) {
    super();
    this.#portals = new Portals(bus, host);
    this.#host = host;
  }

  async sync(): Promise<void> {
    await this.#client?.drain();
  }

  async check(need: Need): Promise<string> {
    if (need === "capture" || need === "frames") await this.#checkPictures();
    if (need === "capture") return screenshot().checkScreenshot(this.#portals);
    if (need === "frames") return screenCast().checkScreenCast(this.#portals);
    return remoteDesktop()[need === "clipboard" ? "checkClipboard" : "checkInput"](this.#portals);
  }

  async #checkPictures(): Promise<void> {
    const reason = await this.#host.whyNoPictures?.();
    if (reason) throw new WltkError("unsupported", `cannot capture the screen: ${reason}`);
  }

  async #openCapture(): Promise<CapturePart> {
    await this.#checkPictures();
    let cast: import("./screen-cast").ScreenCast | undefined;
    return {
      screen: () => screenshot().takeScreenshot(this.#portals),
      output: ({ name }, { cursor = false }) => {
        cast ??= new (screenCast().ScreenCast)(this.#portals, this.#host.outputs);
        return cast.open(name, cursor);
      },
    };
  }

  #startRemoteDesktop(desktop: Desktop): Promise<RemoteDesktop> {
    this.#remoteDesktop ??= remoteDesktop()
      .startRemoteDesktop(this.#portals, () => this.#host.pasteKeys(desktop))
      .then((started) => {
        started.session.destroyWith(this).onDestroy(() => this.#lose());
        return started;
      });
    return this.#remoteDesktop;
  }

  async #openInput(desktop: Desktop): Promise<InputPart> {
    // Nobody should be asked for a consent that a missing library makes useless.
    await remoteDesktop().checkInput(this.#portals);
    const started = await this.#startRemoteDesktop(desktop);
    const client = await remoteDesktop().connectInput(started);
    this.#client = client;
    client.on("change", () => this.emit("change"));
    client.onDestroy(() => this.#lose());

    const { EiKeyboard, EiPointer, EiTouch }: typeof import("./devices") = require("./devices");
    const { Locks }: typeof import("./locks") = require("./locks");
    const { unit, activeGroups, compositorPid, routeTo = (point: Point) => [point] } = this.#host;
    const surroundings = {
      activeGroups,
      routeTo,
      toCompositor: ({ x, y }: Point) => ({ x: x * unit(), y: y * unit() }),
    };
    const arrival = (kind: "keyboard" | "absolute" | "touch", name: string): Promise<unknown> =>
      desktop.until(() => client.has(kind), `the desktop to give wltk ${name}`);
    return {
      async keyboard() {
        await arrival("keyboard", "a keyboard");
        return new EiKeyboard(client, surroundings, new Locks(client.keymap(), compositorPid), NEW_DEVICE_MILLISECONDS);
      },
      async pointer() {
        await arrival("absolute", "a pointer");
        return new EiPointer(client, surroundings, NEW_DEVICE_MILLISECONDS);
      },
      async touch() {
        if (!started.hasTouch) throw new WltkError("unsupported", "cannot touch: the portal offers no touch screen");
        await arrival("touch", "a touch screen");
        return new EiTouch(client, surroundings, NEW_DEVICE_MILLISECONDS);
      },
    };
  }

  async #openClipboard(desktop: Desktop): Promise<ClipboardPart> {
    await remoteDesktop().checkClipboard(this.#portals);
    const { clipboard } = await this.#startRemoteDesktop(desktop);
    if (clipboard) return clipboard;
    throw new WltkError("refused", "wltk was not allowed to use the clipboard");
  }

  #lose(): void {
    if (this.destroyed) return;
    this.error = new WltkError("disconnected", "the desktop has ended wltk's remote control");
    this.destroy();
  }
}
