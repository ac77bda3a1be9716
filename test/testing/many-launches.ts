// Prints what this process holds after a warm-up, and again after each so many launches as its arguments say.

import { heapStats } from "bun:jsc";
import { readdirSync } from "node:fs";
import { launch } from "wltk/testing";
import { readProc } from "../../src/lib/process/procfs";
import { countFds } from "../support/run";

async function launchTimes(count) {
  for (let round = 0; round < count; round++) {
    await using app = await launch(["weston-simple-shm"], { timeout: 60_000 });
    const window = await app.window();
    await window.click();
    await window.type("é");
    await window.screenshot();
  }
}

/** The engine names its own threads, and starts and ends them as it likes. Any other has the process's name. */
function countThreads() {
  const names = readdirSync("/proc/self/task").map((task) => readProc(process.pid, `task/${task}/comm`));
  return names.filter((name) => name === readProc(process.pid, "comm")).length;
}

for (const count of [20, ...process.argv.slice(2).map(Number)]) {
  await launchTimes(count);
  Bun.gc(true);
  await Bun.sleep(100);
  Bun.gc(true);
  const [fds, threads] = [countFds(), countThreads()];
  const residentMB = Math.round(process.memoryUsage.rss() / 1e6);
  console.log(JSON.stringify({ fds, threads, residentMB, objects: heapStats().objectCount }));
}
