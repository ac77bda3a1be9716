// What the kernel knows of a running process.

import { readdirSync, readFileSync } from "node:fs";

function sumOverThreads(pid: number, file: string, pattern: RegExp): number {
  const read = (thread: string): number =>
    Number(pattern.exec(readFileSync(`/proc/${pid}/task/${thread}/${file}`, "utf8"))?.[1]);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + read(thread), 0);
}

/** Milliseconds of CPU time, of all its threads, ended ones too. The kernel counts in hundredths of a second. */
export function cpuTime(pid: number): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /s, "")
    .split(" ")
    .slice(11, 13);
  return (Number(user) + Number(system)) * 10;
}

/** How often any of its threads has gone to sleep, and so was woken. */
export function wakeUps(pid: number): number {
  return sumOverThreads(pid, "status", /^voluntary_ctxt_switches:\s*(\d+)/m);
}

/** Megabytes resident: now, or at the most. */
export function memory(pid: number, field: "VmRSS" | "VmHWM" = "VmRSS"): number {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}
