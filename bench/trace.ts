// trace as a proxy and as a reader of logs.

import { Sink } from "../src/commands/trace/sink";
import { cleanEnv, tempFolder, WLTK } from "../test/support/run";
import { startSway } from "../test/support/sway";
import { buildClient, timeRoundTrips } from "./clients";
import type { Cost } from "./measure";
import { memory } from "./process";
import { report } from "./table";

export async function benchProxy(): Promise<void> {
  using folder = tempFolder();
  await using sway = await startSway();
  const wrapper = [WLTK, "trace", "--format", "json", "-o", folder.file("trace.json"), "--"];
  const times = await timeRoundTrips({ env: sway.env, wrapper }, { env: sway.env });
  report("a round trip through `trace`, writing JSON to a file", "no proxy", times, 3, "µs");
}

/** Traces a client into a file. Each of its round trips is a request and two events. */
export async function traceLive(messages: number): Promise<Cost> {
  using folder = tempFolder();
  await using sway = await startSway();
  const client = [await buildClient("round-trips", folder.path), String(Math.ceil(messages / 3))];
  return await costOf([WLTK, "trace", "--format", "json", "-o", folder.file("trace.json"), "--", ...client], sway.env);
}

/** Reads and prints a WAYLAND_DEBUG log. */
export async function traceLog(messages: number): Promise<Cost> {
  using folder = tempFolder();
  writeLog(folder.file("log"), messages);
  return await costOf([WLTK, "trace", "--load", folder.file("log")]);
}

/** The peak is polled, since the one that the kernel reports for an ended child includes that of its parent. */
async function costOf(argv: string[], env: Record<string, string> = {}): Promise<Cost> {
  const start = performance.now();
  const child = Bun.spawn(argv, { env: cleanEnv(env), stdio: ["ignore", "ignore", "inherit"] });
  let peak = 0;
  const poll = setInterval(() => {
    try {
      peak = memory(child.pid, "VmHWM") || peak;
    } catch {
      // It has just ended.
    }
  }, 10);
  const status = await child.exited.finally(() => clearInterval(poll));
  if (status !== 0) throw new Error(`trace exited with ${status}`);
  return { time: performance.now() - start, peak };
}

/** The log of a client that draws while the pointer moves. */
function* calls(): Generator<string> {
  yield " -> wl_display@1.get_registry(new id wl_registry@2)";
  yield ' -> wl_registry@2.bind(1, "wl_compositor", 4, new id [unknown]@3)';
  yield ' -> wl_registry@2.bind(2, "wl_shm", 1, new id [unknown]@4)';
  yield ' -> wl_registry@2.bind(3, "wl_seat", 7, new id [unknown]@5)';
  yield " -> wl_compositor@3.create_surface(new id wl_surface@6)";
  yield " -> wl_shm@4.create_pool(new id wl_shm_pool@7, fd 5, 1920000)";
  yield " -> wl_shm_pool@7.create_buffer(new id wl_buffer@8, 0, 800, 600, 3200, 0)";
  yield " -> wl_seat@5.get_pointer(new id wl_pointer@9)";
  for (let frame = 0; ; frame++) {
    yield `wl_pointer@9.motion(${frame}, ${frame % 800}.50000000, ${frame % 600}.25000000)`;
    yield "wl_pointer@9.frame()";
    yield " -> wl_surface@6.attach(wl_buffer@8, 0, 0)";
    yield ` -> wl_surface@6.damage_buffer(${frame % 800}, ${frame % 600}, 24, 24)`;
    yield " -> wl_surface@6.frame(new id wl_callback@10)";
    yield " -> wl_surface@6.commit()";
    yield "wl_display@1.delete_id(10)";
    yield `wl_callback@10.done(${frame})`;
    yield "wl_buffer@8.release()";
  }
}

function writeLog(path: string, lines: number): void {
  using sink = new Sink(path);
  let time = 1e9;
  for (const call of calls().take(lines)) {
    time += 137;
    sink.write(`[${(time / 1000).toFixed(3)}] ${call}\n`);
  }
}
