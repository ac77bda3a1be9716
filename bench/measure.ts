/** One thing to time. */
export type Work = () => Promise<unknown>;

/** What a piece of work took: milliseconds, and the most megabytes that were resident. */
export interface Cost {
  readonly time: number;
  readonly peak: number;
}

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
  return times.map(median);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/** Runs a program as a user would, and fails if it does. */
export function command(argv: string[], env: Record<string, string | undefined>): Work {
  return async () => {
    const status = await Bun.spawn(argv, { env, stdio: ["ignore", "ignore", "inherit"] }).exited;
    if (status !== 0) throw new Error(`${argv[0]} exited with ${status}`);
  };
}
