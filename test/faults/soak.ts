// The program behind scripts/soak: real programs come and go in one compositor, whose memory must stay flat.

import { parseArgs } from "node:util";
import { formatDuration, parseDuration, withTimeout } from "../../src/lib/base/time";
import { Compositor } from "../../src/lib/host/index";
import { startProgram } from "../../src/lib/process/program";
import { Button } from "../../src/lib/server/index";
import { cleanEnv } from "../support/run";
import { measureUsage, SPARE_OBJECTS } from "./usage";

const PROGRAMS = [["foot", "--config=/dev/null", "cat"], ["gtk3-widget-factory"], ["wev"], ["gtk4-widget-factory"]];
const TOOLS = [["grim", "-t", "ppm", "/dev/null"], ["wtype", "soak"], ["wayland-info"], ["wl-paste", "--list-types"]];
const PATIENCE = 60_000;
const SAMPLES = 10;
/** Resident memory wanders by this much as the engine compiles and its allocator keeps pages. */
const SPARE_BYTES = 16 * 2 ** 20;

const { values } = parseArgs({
  options: { for: { type: "string", default: "10m" }, pause: { type: "string", default: "0" } },
});
const [duration, pause] = [parseDuration(values.for), parseDuration(values.pause)];

using compositor = new Compositor({ outputs: [{ width: 1280, height: 720 }] });
const { display, seat, windows } = compositor;
const env = cleanEnv({ ...display.listen({ env: cleanEnv() }).env, GSK_RENDERER: "cairo" });
const problems = [];
display.on("fault", (error) => problems.push(error.stack));
display.on("violation", ({ message }) => problems.push(`a program was disconnected: ${message}`));

function start(argv) {
  return startProgram(argv, { env, stdio: ["ignore", "ignore", "ignore"] });
}

async function use(argv) {
  await using tool = start(argv);
  await withTimeout(tool.exited, PATIENCE, `the end of ${argv[0]}`);
}

/** Opens a program, uses it, and ends it: in turn by closing its window and by SIGKILL. */
async function visit(round) {
  const argv = PROGRAMS[round % PROGRAMS.length];
  const opened = new Promise((resolve) => windows.once("add", resolve));
  await using program = start(argv);
  const window = await withTimeout(opened, PATIENCE, `a window of ${argv[0]}`);
  seat.input({ type: "motion", position: { x: 100, y: 200 } });
  for (const pressed of [true, false]) seat.input({ type: "button", button: Button.right, pressed });
  window.resizeTo({ width: 700, height: 500 });
  await Promise.all(TOOLS.map(use));
  if (Math.floor(round / PROGRAMS.length) % 2) window.close();
  else program.kill("SIGKILL");
  await withTimeout(program.exited, PATIENCE, `the end of ${argv[0]}`);
}

const samples = [];
const began = performance.now();
for (let round = 0; samples.length < SAMPLES; ) {
  do {
    await visit(round++);
    await Bun.sleep(pause);
  } while (performance.now() - began < ((samples.length + 1) * duration) / SAMPLES);
  const usage = await measureUsage();
  samples.push(usage);
  const held = `${usage.fds} descriptors, ${usage.objects} objects, ${usage.residentBytes >> 20} MiB resident`;
  console.log(`${formatDuration(Math.round((performance.now() - began) / 1000) * 1000)}, ${round} programs: ${held}`);
}

// The first samples still include what is made at first use.
const least = (part, kind) => Math.min(...part.map((usage) => usage[kind]));
for (const [kind, spare] of Object.entries({ fds: 0, objects: SPARE_OBJECTS, residentBytes: SPARE_BYTES })) {
  const [early, late] = [least(samples.slice(2, 5), kind), least(samples.slice(-3), kind)];
  if (late > early + spare) problems.push(`${kind} grew from ${early} to ${late}`);
}
console.log(problems.length > 0 ? problems.join("\n") : "flat");
process.exitCode = problems.length > 0 ? 1 : 0;
