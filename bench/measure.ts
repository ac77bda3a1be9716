/** One thing to time. */
export type Work = () => Promise<unknown>;

/** The median milliseconds of each piece of work. They take turns, so that a noisy machine slows all alike. */
export async function interleave(rounds: number, ...works: Work[]): Promise<number[]> {
  const times = works.map((): number[] => []);
  for (let round = -1; round < rounds; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      await work();
      // The first round only warms the caches.
      if (round >= 0) times[index]?.push(performance.now() - start);
    }
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1] as number);
}

/** Runs a program as a user would, and fails if it does. */
export function command(argv: string[], env: Record<string, string | undefined>): Work {
  return async () => {
    const status = await Bun.spawn(argv, { env, stdio: ["ignore", "ignore", "inherit"] }).exited;
    if (status !== 0) throw new Error(`${argv[0]} exited with ${status}`);
  };
}

/** Prints a row of the table in docs/performance.md. */
export function report(
  work: string,
  peer: string,
  [ours = 0, theirs = 0]: number[],
  target: number,
  unit = "ms",
): void {
  const ratio = ours / theirs;
  const verdict = `${ratio.toFixed(2)}x | ${target}x${ratio > target ? ", missed" : ""}`;
  console.log(`| ${work} | ${figure(ours)} ${unit} | ${peer}, ${figure(theirs)} ${unit} | ${verdict} |`);
}

function figure(value: number): string {
  return value.toFixed(value < 10 ? 2 : 0);
}
