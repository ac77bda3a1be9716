import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { wltk } from "../support/run";

const released = readFileSync(`${import.meta.dir}/flags.txt`, "utf8").match(/^[^#\n].*/gm);

/** Whether the help has the flag of a line of the listing, with all that the line says of it. */
function offers(help, line) {
  const [, alias, name, value, repeatable] = /^\S+ (-\w )?--([\w-]+)(?:=(\S+))?( repeatable)?$/.exec(line);
  const entry = new RegExp(`^ *((?:-\\w, )*)--${name}(?:[= ]<(.*?)>)? {2}(.*)`, "m").exec(help);
  if (!entry) return false;
  const [, aliases, hint, description] = entry;
  const takesSame =
    value === "VALUE" || !value || value.split("|").every((choice) => hint?.split("|").includes(choice));
  return (
    takesSame &&
    Boolean(hint) === Boolean(value) &&
    (!alias || aliases.includes(alias.trim())) &&
    (!repeatable || description.includes("repeatable"))
  );
}

for (const [command, lines] of Map.groupBy(released, (line) => line.split(" ")[0])) {
  test(`wltk ${command} has its released flags`, async () => {
    const { stdout } = await wltk([command, "--help"]);
    expect(lines.filter((line) => !offers(stdout, line))).toEqual([]);
  });
}

test.each([
  ["  -t, --type=<png|ppm|gif>  The type (repeatable)", true],
  ["  -t, --types=<png|ppm>  The type (repeatable)", false],
  ["  --type=<png|ppm>  The type (repeatable)", false],
  ["  -t, --type=<png>  The type (repeatable)", false],
  ["  -t, --type  The type (repeatable)", false],
  ["  -t, --type=<png|ppm>  The type", false],
])("the check of a flag, given %p, says %p", (help, expected) => {
  expect(offers(help, "shot -t --type=png|ppm repeatable")).toBe(expected);
});
