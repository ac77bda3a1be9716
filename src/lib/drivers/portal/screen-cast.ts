import { WltkError } from "../../base/errors";
import { samePoint, sameSize } from "../../base/geometry";
import { escapeControls } from "../../base/text";
import { Variant } from "../../dbus/index";
import type { FrameStream, OutputInfo } from "../../desktop/index";
import type { Fd } from "../../ffi/fd";
import { pw } from "../../ffi/pipewire";
import type { PortalSession, Portals } from "./portals";
import { VideoStream } from "./video-stream";

const PURPOSE = "watch the screen";
const SOURCE_MONITOR = 1;
const CursorMode = { hidden: 1, embedded: 2 } as const;

type Stream = [node: number, facts: { position?: [number, number]; size?: [number, number] }];

/** Streams of the outputs that the user has chosen to share. */
export class ScreenCast {
  readonly #portals: Portals;
  readonly #outputs: () => readonly OutputInfo[];
  /** By whether they show the pointer. */
  readonly #sessions = new Map<boolean, Promise<[PortalSession, { streams?: Stream[] }]>>();

  /** `outputs` are in the compositor's own coordinates. */
  constructor(portals: Portals, outputs: () => readonly OutputInfo[]) {
    this.#portals = portals;
    this.#outputs = outputs;
  }

  async open(name: string, cursor: boolean): Promise<FrameStream> {
    const subject = `output ${escapeControls(name)}`;
    const [session, { streams = [] }] = await this.#sessions.getOrInsertComputed(cursor, () => this.#start(cursor));
    const output = this.#outputs().find((output) => output.name === name);
    const stream = output && this.#streamOf(output, streams);
    if (!stream) throw new WltkError("capture", `cannot capture ${subject}: the outputs have changed`);
    using remote = (await session.call<[Fd]>("ScreenCast", "OpenPipeWireRemote", "a{sv}", {}))[0];
    return new VideoStream(remote, stream[0], subject).destroyWith(session);
  }

  async #start(cursor: boolean): Promise<[PortalSession, { streams?: Stream[] }]> {
    await checkScreenCast(this.#portals);
    const options = {
      types: new Variant("u", SOURCE_MONITOR),
      multiple: new Variant("b", true),
      cursor_mode: new Variant("u", cursor ? CursorMode.embedded : CursorMode.hidden),
    };
    const started = await this.#portals.start<{ streams?: Stream[] }>({
      portal: "ScreenCast",
      grant: "screen-cast",
      purpose: `${PURPOSE} (choose every monitor)`,
      select: ["SelectSources", options],
      shortfall: ({ streams = [] }) => {
        const missing = this.#outputs().filter((output) => !this.#streamOf(output, streams));
        return missing.length > 0 ? `share ${missing.map(({ name }) => name).join(" and ")} too` : undefined;
      },
    });
    started[0].onDestroy(() => this.#sessions.delete(cursor));
    return started;
  }

  /** KDE tells no position, so there a size has to tell an output from the others. */
  #streamOf(output: OutputInfo, streams: readonly Stream[]): Stream | undefined {
    const hasTwin = this.#outputs().filter((other) => sameSize(other, output)).length > 1;
    return streams.find(([, { position, size }]) => {
      if (position) return samePoint(output, { x: position[0], y: position[1] });
      return size && !hasTwin && sameSize(output, { width: size[0], height: size[1] });
    });
  }
}

export async function checkScreenCast(portals: Portals): Promise<string> {
  pw.pw_init(null, null);
  await portals.require("ScreenCast", 2, PURPOSE);
  return `the ScreenCast portal and PipeWire; ${portals.consentTo("screen-cast")}`;
}
