import {
  ZwlrOutputPowerManagerV1,
  ZwlrOutputPowerV1,
} from "../../../../protocols/wlr-output-power-management-unstable-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Output } from "./output";

const { Mode } = ZwlrOutputPowerV1;

/** What the protocols for an output's power report. */
export interface PowerEvents {
  /** A client wants an output's monitor awake or asleep. To grant it, set `output.powered`. */
  request: [output: Output, on: boolean];
}

/** zwlr_output_power_manager_v1: lets a client such as wlopm put monitors to sleep, and wake them. */
export class OutputPower extends Global<ZwlrOutputPowerManagerV1, PowerEvents> {
  constructor(display: Display) {
    super(display, ZwlrOutputPowerManagerV1, { version: 1, privileged: true });
  }

  protected override bind(resource: Resource<ZwlrOutputPowerManagerV1>): void {
    resource.handle({ getOutputPower: (power, output) => this.#serve(power, output.owner(Output)) });
  }

  #serve(power: Resource<ZwlrOutputPowerV1>, output: Output | null): void {
    const fail = (): void => {
      power.makeInert();
      power.send("failed");
    };
    if (!output) {
      fail();
      return;
    }
    const describe = (): void => power.send("mode", output.powered ? Mode.on : Mode.off);
    power.handle({
      setMode: (mode) => {
        if (mode !== Mode.on && mode !== Mode.off) throw power.error("invalidMode", `there is no mode ${mode}`);
        this.emit("request", output, mode === Mode.on);
      },
    });
    describe();
    power.onDestroy(output.on("power", describe));
    power.onDestroy(output.onDestroy(fail));
  }
}
