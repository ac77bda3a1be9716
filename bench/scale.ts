// serve at the usual load and at ten times that. Run it with: bun bench/scale.ts

import { WlCompositor, WlShm } from "../protocols/wayland.ts";
import { XdgWmBase } from "../protocols/xdg-shell.ts";
import { connect, ShmBuffer } from "../src/lib/client/index.ts";
import { serveDesktop } from "../test/support/desktops.ts";
import { memory } from "./process.ts";

type Desktop = Awaited<ReturnType<typeof serveDesktop>>;

/** Opens windows that each draw ten frames, takes a picture of them, and closes them. */
async function openWindows(desktop: Desktop, clients: number, windowsEach: number): Promise<void> {
  using connections = new DisposableStack();
  const runClient = async (): Promise<void> => {
    const { registry } = connections.use(await connect({ display: desktop.display }));
    const [compositor, shell] = [registry.bind(WlCompositor), registry.bind(XdgWmBase)];
    const buffer = new ShmBuffer(registry.bind(WlShm), { width: 200, height: 150 });
    const runWindow = async (): Promise<void> => {
      const surface = compositor.createSurface();
      const window = shell.getXdgSurface(surface);
      window.on("configure", (serial) => window.ackConfigure(serial));
      window.getToplevel();
      surface.commit();
      await window.next("configure");
      for (let frame = 0; frame < 10; frame++) {
        surface.attach(buffer.proxy, 0, 0);
        surface.damage(0, 0, buffer.width, buffer.height);
        const drawn = surface.frame().next("done");
        surface.commit();
        await drawn;
      }
    };
    await Promise.all(Array.from({ length: windowsEach }, runWindow));
  };
  await Promise.all(Array.from({ length: clients }, runClient));
  await desktop.ok("shot", desktop.file("all.png"));
}

async function measure(
  size: string,
  work: (desktop: Desktop) => Promise<unknown>,
): Promise<[time: number, peak: number]> {
  await using desktop = await serveDesktop("--refresh", "0", "--size", size);
  await desktop.ok("globals");
  const start = performance.now();
  await work(desktop);
  // It answers only once it has cleared away the windows.
  await desktop.ok("globals");
  return [performance.now() - start, memory(desktop.pid, "VmHWM")];
}

const FULL_HD = "1920x1080";
const CASES = [
  ["10 and 100 clients", [FULL_HD, 10, 1], [FULL_HD, 100, 1]],
  ["100 and 1,000 windows", [FULL_HD, 1, 100], [FULL_HD, 1, 1000]],
  ["a shot of a 1080p and an 8K output (16 times the pixels)", [FULL_HD, 1, 1], ["7680x4320", 1, 1]],
] as const;

for (const [name, ...loads] of CASES) {
  const cells: string[] = [];
  for (const [size, clients, windows] of loads) {
    const [time, peak] = await measure(size, (desktop) => openWindows(desktop, clients, windows));
    cells.push(`${time.toFixed(0)} ms, ${peak.toFixed(0)} MB`);
  }
  console.log(`| ${name} | ${cells.join(" | ")} |`);
}
