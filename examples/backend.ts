// A backend of one's own, which shows a program in the terminal: bun examples/backend.ts gtk3-demo

import { type Backend, Host } from "wltk/compositor";
import { createPixels, drawPixels, type Pixels } from "wltk/server";

const FRAME_MILLISECONDS = 100;

/** Two pixels to a character: the upper half block in one colour, on a background of the other. */
function toText(picture: Pixels, columns: number, rows: number): string {
  const small = createPixels({ width: columns, height: rows * 2 });
  drawPixels(small, picture);
  const rgb = (x: number, y: number): string => {
    const start = y * small.stride + x * 4;
    return small.data
      .slice(start, start + 3)
      .reverse()
      .join(";");
  };
  const line = (row: number): string =>
    Array.from({ length: columns }, (_, x) => `\x1b[38;2;${rgb(x, row * 2)};48;2;${rgb(x, row * 2 + 1)}m▀`).join("");
  return `\x1b[H${Array.from({ length: rows }, (_, row) => line(row)).join("\x1b[0m\n")}\x1b[0m`;
}

const terminal: Backend = {
  start(context) {
    const output = context.addOutput(
      { name: "TERMINAL-1", width: 800, height: 600, refresh: 1000 / FRAME_MILLISECONDS },
      {
        present(pixels) {
          process.stdout.write(toText(pixels, process.stdout.columns || 80, process.stdout.rows || 30));
          setTimeout(() => output.frameDone(), FRAME_MILLISECONDS);
        },
      },
    );
  },
};

await using host = await Host.start({ backend: terminal });
process.exitCode = await host.run(process.argv.slice(2), { stdio: ["ignore", "ignore", "ignore"] }).exited;
