/** One thing to time. */
export type Work = () => Promise<unknown>;

/** What a piece of work took: milliseconds, and the most megabytes that were resident. */
export interface Cost {
  readonly time: number;
  readonly peak: number;
}

/** The median milliseconds of each piece of work. They take turns, so that a noisy machine slows all alike. */
export async function interleave(rounds: number, ...works: Work[]): Promise<number[]> {
  return (await interleaveWithCpu(rounds, ...works)).wall;
}

/** The same, and beside it the CPU time of each `command` and of the children that it waited for. */
export async function interleaveWithCpu(rounds: number, ...works: Work[]): Promise<{ wall: number[]; cpu: number[] }> {
  const samples = works.map(() => ({ wall: [] as number[], cpu: [] as number[] }));
  for (let round = -1; round < rounds; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      const cpu = await work();
      // The first round only warms the caches.
      if (round < 0) continue;
      samples[index]?.wall.push(performance.now() - start);
      samples[index]?.cpu.push(Number(cpu));
    }
  }
  return { wall: samples.map(({ wall }) => median(wall)), cpu: samples.map(({ cpu }) => median(cpu)) };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/**
 * Runs a program as a user would, and fails if it does. It resolves with the milliseconds of CPU time.
 * @param stderr "pipe" keeps what a noisy program says for its failure.
 */
export function command(
  argv: string[],
  env: Record<string, string | undefined>,
  stderr: "inherit" | "pipe" = "inherit",
): Work {
  return async () => {
    const child = Bun.spawn(argv, { env, stdio: ["ignore", "ignore", stderr] });
    if ((await child.exited) !== 0) {
      throw new Error(`${argv[0]} exited with ${child.exitCode}\n${(await child.stderr?.text()) ?? ""}`);
    }
    return Number(child.resourceUsage()?.cpuTime.total) / 1000;
  };
}
