import { expect, test } from "bun:test";
import { parseArguments } from "../../src/cli/parse";
import { UsageError } from "../../src/lib/base/errors";

const command = {
  operands: "[FILE]",
  runsProgram: true,
  flags: {
    cursor: { type: "boolean", alias: "c" },
    type: { type: "string", alias: "t", options: ["png", "ppm"] },
    size: { type: "string", valueHint: "WxH", multiple: true },
  },
};
const parse = (line, overrides = {}) => parseArguments({ ...command, ...overrides }, line.split(" "));

test("takes flags in every usual spelling, among the operands", () => {
  expect(parse("a -ctpng --size=1x1 - --size 2x2 -5,5")).toEqual({
    flags: { cursor: true, type: "png", size: ["1x1", "2x2"] },
    operands: ["a", "-", "-5,5"],
    program: undefined,
  });
  expect(parse("a").flags).toEqual({ cursor: false, type: undefined, size: [] });
});

test("a value may begin with a dash", () => {
  expect(parse("--size -5,5 --size - --size --other --size=--cursor").flags.size).toEqual([
    "-5,5",
    "-",
    "--other",
    "--cursor",
  ]);
});

test("everything after -- is the program's", () => {
  expect(parse("-- ls --help -- -c").program).toEqual(["ls", "--help", "--", "-c"]);
  expect(parse("-- -c", { runsProgram: undefined }).operands).toEqual(["-c"]);
  expect(parse("a --help -- ls")).toBe("help");
});

test.each([
  ["--cusror", "unknown flag --cusror; did you mean --cursor?"],
  ["-cursor", "unknown flag -cursor; did you mean --cursor?"],
  ["--constructor", "unknown flag --constructor; see --help"],
  ["--cursor=yes", "--cursor takes no value"],
  ["--size -- ls", "--size needs a value: WxH"],
  ["-t gif", '-t is one of png, ppm, not "gif"'],
  ["-t png --type ppm", "--type is given twice"],
  ["--", "no program follows --"],
  ["-t", "-t needs a value: png|ppm"],
  ["--size --cursor", "--size needs a value: WxH"],
  ["--size --type=png", "--size needs a value: WxH"],
  ["--size=", "the value of --size cannot be empty"],
  ["--cur", "unknown flag --cur; did you mean --cursor?"],
  ["out.png foot -e", "unknown flag -e; a program and its flags go after --"],
])("refuses %s", (line, message) => {
  expect(() => parse(line)).toThrow(new UsageError(message));
});

test("a program without -- gets a hint", () => {
  for (const line of ["foot", "foot -e sh"]) {
    expect(() => parse(line, { operands: undefined })).toThrow('a program goes after --, as in "-- foot"');
  }
});

test("where text is expected, only a flag of the command is no operand", () => {
  const expectsText = (operands) => operands.at(-1) === "type";
  expect(parse("type -rf type --foo type -cat type -c --size=1x1 x", { expectsText })).toMatchObject({
    flags: { cursor: true, size: ["1x1"] },
    operands: ["type", "-rf", "type", "--foo", "type", "-cat", "type", "x"],
  });
});
