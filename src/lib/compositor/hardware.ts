// The protocols that concern hardware, which work without any too. Every wish to tint a monitor or put it to sleep is
// granted, and a backend acts on the output's state.

import type { Output } from "../server/index";
import type { Compositor } from "./compositor";

export function offerHardware(compositor: Compositor): void {
  const { display, seat } = compositor;

  compositor.offer({ name: "zwp_linux_dmabuf_v1", version: 5, onRequest: true }, () => {
    const { LinuxDmabuf }: typeof import("../server/dmabuf/linux-dmabuf") = require("../server/dmabuf/linux-dmabuf");
    new LinuxDmabuf(display);
  });

  compositor.offer({ name: "zwlr_gamma_control_manager_v1", version: 1, privileged: true }, () => {
    const { GammaControl }: typeof import("../server/output/gamma-control") = require("../server/output/gamma-control");
    new GammaControl(display).on("request", (output, ramp) => (output.gamma = ramp));
  });

  compositor.offer({ name: "zwlr_output_power_manager_v1", version: 1, privileged: true }, () => {
    const { OutputPower }: typeof import("../server/output/output-power") = require("../server/output/output-power");
    new OutputPower(display).on("request", (output, on) => (output.powered = on));
  });

  compositor.offer({ name: "org_kde_kwin_dpms_manager", version: 1, privileged: true }, () => {
    const { Dpms }: typeof import("../server/output/dpms") = require("../server/output/dpms");
    // Plasma's clients leave waking to the compositor. A release does not count: it may be that of the key that asked.
    const sleeping = new Set<Output>();
    new Dpms(display).on("request", (output, on) => {
      output.powered = on;
      sleeping[on ? "delete" : "add"](output);
    });
    seat.addFilter((event) => {
      if (event.type === "modifiers" || event.type === "touchUp" || ("pressed" in event && !event.pressed))
        return false;
      for (const output of sleeping) output.powered = true;
      sleeping.clear();
      return false;
    });
  });
}
