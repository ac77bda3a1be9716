import { createPixels, type Pixels } from "../../server/index";

const ROWS = [
  "#          ",
  "##         ",
  "#.#        ",
  "#..#       ",
  "#...#      ",
  "#....#     ",
  "#.....#    ",
  "#......#   ",
  "#.......#  ",
  "#........# ",
  "#.....#####",
  "#..#..#    ",
  "#.# #..#   ",
  "##  #..#   ",
  "#    #..#  ",
  "     #..#  ",
  "      ##   ",
];
const ARGB: Record<string, number> = { "#": 0xff000000, ".": 0xffffffff };

/** The cursor where no client has set one. It is built in, so that pictures do not depend on a cursor theme. */
export const ARROW: Pixels = createPixels({ width: 11, height: ROWS.length });

new Uint32Array(ARROW.data.buffer).set([...ROWS.join("")].map((mark) => ARGB[mark] ?? 0));
