// trace as a proxy and as a reader of logs. Run it with: bun bench/trace.ts [PATH/TO/wayland-debug]

import { Sink } from "../src/cli/trace/sink.ts";
import { cleanEnv, tempFolder, WLTK } from "../test/support/run.ts";
import { startSway } from "../test/support/sway.ts";
import { command, interleave, report } from "./measure.ts";

const ROUND_TRIPS = 30_000;
const LINES = 1_000_000;

using folder = tempFolder();

async function benchRoundTrips(): Promise<void> {
  const client = folder.file("round-trips");
  await command(["cc", "-O2", `${import.meta.dir}/round-trips.c`, "-o", client, "-lwayland-client"], process.env)();
  await using sway = await startSway();
  const direct = [client, String(ROUND_TRIPS)];
  const traced = [WLTK, "trace", "--format", "json", "-o", folder.file("trace.json"), "--", ...direct];
  const times = await interleave(7, command(traced, cleanEnv(sway.env)), command(direct, cleanEnv(sway.env)));
  const each = times.map((milliseconds) => (milliseconds * 1000) / ROUND_TRIPS);
  report("round trips through `trace`, writing JSON", "no proxy", each, 3, "µs");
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

/** Line by line, since a child's peak memory starts from that of this process. */
function writeLog(lines: number): string {
  const path = folder.file(`${lines}.log`);
  using sink = new Sink(path);
  let time = 1e9;
  for (const call of calls().take(lines)) {
    time += 137;
    sink.write(`[${(time / 1000).toFixed(3)}] ${call}\n`);
  }
  return path;
}

async function benchLogs(waylandDebug: string | undefined): Promise<void> {
  const [short, long] = [writeLog(LINES / 10), writeLog(LINES)];
  const load = (path: string): string[] => [WLTK, "trace", "--load", path];
  const peer = waylandDebug
    ? [command(["sh", "-c", 'echo q | "$0" -l "$1" 2>&1', waylandDebug, short], process.env)]
    : [];
  const works = [command(load(long), process.env), command(load(short), process.env), ...peer];
  const [ours = 0, tenth = 0, theirs] = await interleave(5, ...works);
  report("`trace --load`, a million lines", "a tenth of them", [ours, tenth], 10);
  if (theirs) report("the same", "wayland-debug, from a tenth", [ours, 10 * theirs], 0.067);

  const child = Bun.spawn(load(long), { stdout: "ignore" });
  await child.exited;
  report("its memory", "the limit", [Number(child.resourceUsage()?.maxRSS) / 1e6, 200], 1, "MB");
}

await benchRoundTrips();
await benchLogs(process.argv[2]);
