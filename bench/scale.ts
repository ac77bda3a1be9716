// Time and memory at the usual load, and at ten times that.

import { WlCompositor, WlShm } from "../protocols/wayland";
import { XdgWmBase } from "../protocols/xdg-shell";
import { connect, ShmBuffer } from "../src/lib/client/index";
import { serveDesktop } from "../test/support/desktops";
import { type Cost, median } from "./measure";
import { memory } from "./process";
import { figure, goal, printHeader, printRow, ratio } from "./table";
import { traceLive, traceLog } from "./trace";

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

async function serveWindows(clients: number, windowsEach: number, size = "1920x1080"): Promise<Cost> {
  await using desktop = await serveDesktop("--refresh", "0", "--size", size);
  await desktop.ok("globals");
  const start = performance.now();
  await openWindows(desktop, clients, windowsEach);
  // It answers only once it has cleared away the windows.
  await desktop.ok("globals");
  return { time: performance.now() - start, peak: memory(desktop.pid, "VmHWM") };
}

interface Case {
  name: string;
  /** How many times the usual work the large load is. */
  growth: number;
  rounds: number;
  /** Runs the load that is `times` the usual. */
  run(times: number): Promise<Cost>;
}

const CASES: Case[] = [
  { name: "10 and 100 clients", growth: 10, rounds: 3, run: (times) => serveWindows(10 * times, 1) },
  { name: "100 and 1,000 windows", growth: 10, rounds: 3, run: (times) => serveWindows(1, 100 * times) },
  {
    name: "a shot of a 1080p and an 8K output",
    growth: 16,
    rounds: 3,
    run: (times) => serveWindows(1, 1, `${1920 * Math.sqrt(times)}x${1080 * Math.sqrt(times)}`),
  },
  { name: "`trace` of 100,000 and a million messages", growth: 10, rounds: 1, run: (times) => traceLive(1e5 * times) },
  { name: "`trace --load` of as many", growth: 10, rounds: 3, run: (times) => traceLog(1e5 * times) },
];

export async function benchScale(): Promise<void> {
  printHeader("Load", "Usual", "Large", "Time grows", "Memory grows", "Work grows");
  for (const { name, growth, rounds, run } of CASES) {
    const costs: [Cost[], Cost[]] = [[], []];
    for (let round = 0; round < rounds; round++) {
      costs[0].push(await run(1));
      costs[1].push(await run(growth));
    }
    const [usual, large] = [medianCost(costs[0]), medianCost(costs[1])];
    const grown = [large.time / usual.time, large.peak / usual.peak];
    const cells = [usual, large].map(({ time, peak }) => `${figure(time, "ms")}, ${figure(peak, "MB")}`);
    printRow(name, ...cells, ...grown.map(ratio), goal(`${growth}x`, Math.max(...grown) <= growth));
  }
}

function medianCost(costs: readonly Cost[]): Cost {
  return { time: median(costs.map(({ time }) => time)), peak: median(costs.map(({ peak }) => peak)) };
}
