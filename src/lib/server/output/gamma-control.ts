import {
  ZwlrGammaControlManagerV1,
  type ZwlrGammaControlV1,
} from "../../../../protocols/wlr-gamma-control-unstable-v1";
import { type Fd, readStart } from "../../ffi/fd";
import { SystemError } from "../../ffi/libc";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { type GammaRamp, Output } from "./output";

const LEVELS = 256;
const TABLE_BYTES = 3 * LEVELS * Uint16Array.BYTES_PER_ELEMENT;

interface GammaEvents {
  /** A client wants this ramp on an output; null once it has let go. To grant it, set `output.gamma`. */
  request: [output: Output, ramp: GammaRamp | null];
}

/** zwlr_gamma_control_manager_v1: lets one client at a time, such as wlsunset, tint an output. */
export class GammaControl extends Global<ZwlrGammaControlManagerV1, GammaEvents> {
  readonly #controlled = new Set<Output>();

  constructor(display: Display) {
    super(display, ZwlrGammaControlManagerV1, { version: 1, privileged: true });
  }

  protected override bind(resource: Resource<ZwlrGammaControlManagerV1>): void {
    resource.handle({ getGammaControl: (control, output) => this.#serve(control, output.owner(Output)) });
  }

  #serve(control: Resource<ZwlrGammaControlV1>, output: Output | null): void {
    if (!output || this.#controlled.has(output)) {
      control.send("failed");
      return;
    }
    const letGo = (): void => {
      for (const unwatch of watches) unwatch();
      control.makeInert();
      this.#controlled.delete(output);
      if (!output.destroyed) this.emit("request", output, null);
    };
    const fail = (): void => {
      letGo();
      control.send("failed");
    };
    this.#controlled.add(output);
    const watches = [control.onDestroy(letGo), output.onDestroy(fail)];
    control.handle({
      setGamma: (file) => {
        const ramp = readRamp(control, file);
        if (ramp) this.emit("request", output, ramp);
        else fail();
      },
    });
    control.send("gammaSize", LEVELS);
  }
}

/** Null for a file that cannot be read at an offset, such as a pipe. */
function readRamp(control: Resource<ZwlrGammaControlV1>, file: Fd): GammaRamp | null {
  let bytes: Uint8Array;
  try {
    bytes = readStart(file.number, TABLE_BYTES);
  } catch (error) {
    if (error instanceof SystemError) return null;
    throw error;
  }
  if (bytes.length < TABLE_BYTES) {
    throw control.error("invalidGamma", `the table has ${bytes.length} bytes, not ${TABLE_BYTES}`);
  }
  const channel = (index: number): Uint16Array => new Uint16Array(bytes.buffer, (index * TABLE_BYTES) / 3, LEVELS);
  return { red: channel(0), green: channel(1), blue: channel(2) };
}
