// What the kernel knows of a running process.

import { readdirSync, readFileSync } from "node:fs";

/** Milliseconds of CPU time, of all its threads, ended ones too. The kernel counts in hundredths of a second. */
export function cpuTime(pid: number): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /s, "")
    .split(" ")
    .slice(11, 13);
  return (Number(user) + Number(system)) * 10;
}

/** Starts counting how often its threads are woken. A thread that ends was woken at least once. */
export function countWakeUps(pid: number): () => number {
  const before = sleepsByThread(pid);
  return () => {
    const after = sleepsByThread(pid);
    const ended = [...before.keys()].filter((thread) => !after.has(thread));
    return [...after].reduce((sum, [thread, sleeps]) => sum + sleeps - (before.get(thread) ?? 0), ended.length);
  };
}

function sleepsByThread(pid: number): Map<string, number> {
  const sleeps = (thread: string): number =>
    Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/task/${thread}/status`, "utf8"))?.[1]);
  return new Map(readdirSync(`/proc/${pid}/task`).map((thread) => [thread, sleeps(thread)]));
}

/** Megabytes resident: now, or at the most. */
export function memory(pid: number, field: "VmRSS" | "VmHWM" = "VmRSS"): number {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}
