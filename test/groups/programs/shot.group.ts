// Each picture is kept in test-results/programs, to be looked at.

import { expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { Image } from "../../../src/lib/image/image";
import { ROOT, wltk } from "../../support/run";

const FOLDER = `${ROOT}/test-results/programs`;
const TIMEOUT = 240_000;
mkdirSync(FOLDER, { recursive: true });

/** Each has a part of the screen with text or icons of its main window, where a splash screen or a blank frame has none. */
const PROGRAMS = [
  ["kitty", ["--", "kitty"], { x: 0, y: 0, width: 60, height: 20 }],
  ["alacritty", ["--", "alacritty"], { x: 0, y: 0, width: 60, height: 20 }],
  ["gimp", ["--", "gimp"], { x: 690, y: 60, width: 100, height: 500 }],
  ["writer", ["--", "libreoffice", "--writer"], { x: 0, y: 765, width: 300, height: 30 }],
  ["gnumeric", ["--", "gnumeric"], { x: 0, y: 680, width: 200, height: 30 }],
  ["xournalpp", ["--", "xournalpp"], { x: 0, y: 590, width: 300, height: 30 }],
  ["featherpad", ["--", "featherpad"], { x: 0, y: 20, width: 300, height: 40 }],
  ["java", ["--xwayland", "--", "java", `${import.meta.dir}/Swing.java`], { x: 0, y: 0, width: 100, height: 300 }],
];

/** How many pixels of an area differ from the one to their left. */
function countEdges(image, { x, y, width, height }) {
  let edges = 0;
  for (let row = y; row < y + height; row++) {
    for (let column = x + 1; column < x + width; column++) {
      edges += Number(image.pixel(column, row).join() !== image.pixel(column - 1, row).join());
    }
  }
  return edges;
}

for (let round = 1; round <= Number(process.env.ROUNDS ?? 1); round++) {
  test.each(PROGRAMS)(
    `%s is drawn, round ${round}`,
    async (name, args, area) => {
      const path = `${FOLDER}/${name}-${round}.png`;
      const { status, stderr } = await wltk(["shot", path, "--size", "1280x800", "--temp-home", ...args]);
      expect([status, stderr.match(/^wltk: .*/gm)]).toEqual([0, null]);
      expect(countEdges(await Image.load(path), area)).toBeGreaterThan(150);
    },
    TIMEOUT,
  );
}
