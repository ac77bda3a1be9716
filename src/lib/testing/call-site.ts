import { dirname } from "node:path";

const LIBRARY = `${dirname(import.meta.dir)}/`;

/**
 * Notes who is calling. The result makes an error point there: one that a timer or a socket has raised has only
 * wltk's own frames, and the runner would quote those in place of the test's line.
 */
export function noteCallSite(): (error: Error) => void {
  const site = new Error();
  return (error) => {
    const frames = callersIn(site);
    if (frames.length === 0 || callersIn(error).length > 0 || process.env.WLTK_DEBUG) return;
    error.stack = [`${error.name}: ${error.message}`, ...frames].join("\n");
  };
}

function callersIn({ stack = "" }: Error): string[] {
  return stack.split("\n").filter((line) => /^ +at .*\/.*:\d+/.test(line) && !line.includes(LIBRARY));
}
