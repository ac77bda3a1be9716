import { packagePath } from "../base/installation";

const LIBRARY = `${packagePath("src/lib")}/`;

/** A line of a test. */
export interface SourceLine {
  readonly file: string;
  /** Counts from 1. */
  readonly line: number;
}

/**
 * Notes who is calling. The result makes an error point there: one that a timer or a socket has raised has only
 * wltk's own frames, and the runner would quote those in place of the test's line.
 */
export function noteCallSite(): (error: Error) => void {
  const frames = callersIn(new Error());
  return (error) => {
    if (frames.length === 0 || callersIn(error).length > 0 || process.env.WLTK_DEBUG) return;
    error.stack = [`${error.name}: ${error.message}`, ...frames].join("\n");
  };
}

/** The innermost line of the user's own code in an error's stack. Call it at once: later, vitest's map is lost. */
export function sourceOf(error: unknown): SourceLine | undefined {
  for (const caller of callersIn(Object(error))) {
    const [, file, line] = /(?:at (?:async )?|\()(?:file:\/\/)?(\/.*?):(\d+)(?::\d+)?\)?$/.exec(caller) ?? [];
    if (file && !file.includes("/node_modules/")) return { file, line: Number(line) };
  }
}

function callersIn({ stack = "" }: Error): string[] {
  return stack.split("\n").filter((line) => /^ +at .*\/.*:\d+/.test(line) && !line.includes(LIBRARY));
}
