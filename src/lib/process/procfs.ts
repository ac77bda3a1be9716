// In a bare chroot there is no /proc, and then nothing is known of any process.

import { readdirSync, readFileSync } from "node:fs";

export function listProcesses(): number[] {
  try {
    return readdirSync("/proc").map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

/** A file of /proc/PID, or "" if the process has gone. */
export function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

/** Null if the process has gone. */
export function processStatus(pid: number): { state: string; group: number; hasTerminal: boolean } | null {
  const text = readProc(pid, "stat");
  // The command's name comes first, and may hold spaces and brackets.
  const [state, , group, , terminal] = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return state ? { state, group: Number(group), hasTerminal: terminal !== "0" } : null;
}

/** Whether this process ignores SIGHUP, as under nohup. That is the lowest bit of the mask. */
export function ignoresHangup(): boolean {
  return /^SigIgn:.*[13579bdf]$/m.test(readProc(process.pid, "status"));
}
