// The Markdown tables of docs/performance.md, printed a row at a time.

export function printHeader(...titles: string[]): void {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => "---"));
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

/** A row that sets our figure beside a peer's. `target` is the greatest ratio that will do. */
export function report(
  work: string,
  peer: string,
  [ours = 0, theirs = 0]: number[],
  target: number | null,
  unit = "ms",
): void {
  const times = ours / theirs;
  printRow(
    work,
    figure(ours, unit),
    `${peer}, ${figure(theirs, unit)}`,
    ratio(times),
    target === null ? "" : goal(`${target}x`, times <= target),
  );
}

/** A row for the wall time, which has the target, and one for the CPU time. */
export function reportWithCpu(
  work: string,
  peer: string,
  times: { wall: number[]; cpu: number[] },
  target: number,
): void {
  report(work, peer, times.wall, target);
  report("its CPU time", peer, times.cpu, null);
}

export function figure(value: number, unit: string): string {
  const digits = value < 10 ? 1 : 0;
  return `${value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits })} ${unit}`;
}

export function ratio(times: number): string {
  return `${times.toFixed(2)}x`;
}

export function goal(target: string, met: boolean): string {
  return met ? target : `${target}, **missed**`;
}
