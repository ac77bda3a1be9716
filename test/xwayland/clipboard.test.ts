import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { countFds, until } from "../support/run";
import { xwaylandDesktop } from "../support/xwayland";

let desktop = null;
beforeAll(async () => {
  desktop = await xwaylandDesktop();
});
afterAll(() => desktop[Symbol.asyncDispose]());

let files = 0;

/** Starts a program that offers what it reads, and stays in the foreground. */
async function offer(argv, content) {
  const file = desktop.file(`content${files++}`);
  await Bun.write(file, content);
  return desktop.start(["sh", "-c", `exec "$@" < ${file}`, "sh", ...argv]);
}

/** Waits until a program prints `content`, or for null, until it finds nothing to paste. */
function pastes(argv, content) {
  return until(
    async () => {
      const { status, bytes } = await desktop.run(argv);
      return content === null ? status !== 0 : Buffer.from(content).equals(bytes);
    },
    `${argv.join(" ")} to paste`,
  );
}

describe.each([
  ["clipboard", []],
  ["primary", ["--primary"]],
])("the %s selection", (name, flags) => {
  const xclip = (...args) => desktop.x11("xclip", "-selection", name, ...args);
  const [copy, paste] = [
    ["wl-copy", "--foreground", ...flags],
    ["wl-paste", "--no-newline", ...flags],
  ];

  test("crosses in both directions, and goes with its owner", async () => {
    const x11 = await offer(xclip("-quiet"), "from X11 ✓");
    await pastes(paste, "from X11 ✓");
    const wayland = await offer(copy, "from Wayland é✓");
    await pastes(xclip("-o"), "from Wayland é✓");
    await pastes(xclip("-o", "-t", "STRING"), Buffer.from("from Wayland é?", "latin1"));
    expect(await x11.exited).toBe(0);
    await wayland.stop();
    await pastes(xclip("-o"), null);

    const again = await offer(xclip("-quiet"), "again");
    await pastes(paste, "again");
    await again.stop();
    await pastes(paste, null);
  });

  test("carries megabytes of any type, and keeps no descriptor", async () => {
    const fds = countFds(desktop.pid);
    const [first, second] = [3_000_001, 2 * 65_536].map((size) => crypto.getRandomValues(new Uint8Array(size)));
    await using _x11 = await offer(xclip("-quiet", "-t", "image/png"), first);
    await pastes([...paste, "--type", "image/png"], first);
    const wayland = await offer([...copy, "--type", "image/x-test"], second);
    await pastes(xclip("-o", "-t", "image/x-test"), second);
    expect((await desktop.run(xclip("-o", "-t", "TARGETS"))).stdout).toBe("TARGETS\nTIMESTAMP\nimage/x-test\n");
    await pastes(xclip("-o", "-t", "image/png"), null);
    await wayland.stop();
    await until(() => countFds(desktop.pid) <= fds);
  });
});

test("Latin-1 from X11 arrives as UTF-8", async () => {
  const xclip = desktop.x11("xclip", "-selection", "clipboard", "-quiet", "-t", "STRING");
  await using _x11 = await offer(xclip, Buffer.from("café", "latin1"));
  await pastes(["wl-paste", "--no-newline"], "café");
});

test("a frozen owner holds up nothing but its own paste", async () => {
  const xclip = (...args) => desktop.x11("xclip", "-selection", "clipboard", ...args);
  await using frozen = await offer(xclip("-quiet"), "slow");
  await pastes(["wl-paste", "--no-newline"], "slow");
  frozen.kill("SIGSTOP");
  await using _waiting = desktop.start(["wl-paste"]);
  await using _wayland = await offer(["wl-copy", "--foreground"], "quick");
  await using _x11 = await offer(desktop.x11("xclip", "-quiet"), "primary");
  await pastes(["wl-paste", "--no-newline", "--primary"], "primary");
  await pastes(["wl-paste", "--no-newline"], "quick");
  await pastes(xclip("-o"), "quick");
});
