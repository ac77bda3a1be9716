import { describe, expect, test } from "bun:test";
import { connect } from "../../src/lib/client/connection";
import { Clipboard } from "../../src/lib/desktop/clipboard";
import { createDesktop } from "../../src/lib/desktop/desktop";
import { WaylandDriver } from "../../src/lib/drivers/wayland/index";
import { DESKTOPS } from "../support/desktops";
import { until } from "../support/run";

const LARGE = "héllo 🙂\n".repeat(100_000);

describe.each(DESKTOPS)("on %s", (_, startDesktop) => {
  test.each([
    ["clipboard", []],
    ["primary", ["--primary"]],
  ])("the %s is written and read", async (selection, flags) => {
    await using compositor = await startDesktop();
    using connection = await connect({ display: compositor.display });
    const clipboard = await Clipboard.open(createDesktop([new WaylandDriver(connection)], { timeout: 60_000 }));
    expect(await clipboard.read(selection)).toBeNull();

    await clipboard.write(LARGE, selection);
    expect((await compositor.run(["wl-paste", "--no-newline", ...flags])).stdout).toBe(LARGE);
    expect(await clipboard.read(selection)).toBe(LARGE);

    compositor.start(["wl-copy", "--foreground", ...flags, "theirs"]);
    await until(async () => (await clipboard.read(selection)) === "theirs");
  });
});
