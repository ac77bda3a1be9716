import { connect } from "../../src/lib/client/connection";
import { createDesktop } from "../../src/lib/desktop/desktop";
import { WaylandDriver } from "../../src/lib/drivers/wayland/index";
import { serveDesktop, swayDesktop } from "../support/desktops";
import { describeContract } from "./contract";
import { embeddedDesktop } from "./support";

async function overWayland(compositor) {
  const driver = new WaylandDriver(await connect({ display: compositor.display }));
  return { ...compositor, desktop: createDesktop([driver], { timeout: 60_000 }) };
}

describeContract("the embedded driver", () => embeddedDesktop({ outputs: [{ width: 1280, height: 720, scale: 2 }] }));

describeContract("wltk serve", async () => overWayland(await serveDesktop("--size", "640x480")));

describeContract("sway", async () => overWayland(await swayDesktop({ config: "output * mode 640x480" })), {
  lacks: ["geometry", "move", "resize", "touch", "pointerPosition", "captureWindow"],
  ignores: ["maximize", "minimize"],
});
