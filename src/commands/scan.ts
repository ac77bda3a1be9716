import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineCommand } from "../cli/command";
import { print } from "../cli/output";
import { causeOf, UsageError, WltkError } from "../lib/base/errors";
import { replaceFile } from "../lib/base/files";
import { GENERATED_MARK } from "../lib/protocol/generate";
import { findXmlFiles, scanProtocols } from "../lib/protocol/scan";

export default defineCommand({
  operands: "XML...",
  flags: {
    output: { type: "string", alias: "o", valueHint: "DIR", description: "Where to write (default: this folder)" },
  },
  details: "Each NAME.xml becomes NAME.ts, for wltk/client and wltk/server alike. A folder stands for the XML in it.",
  examples: ["wltk scan my-protocol.xml", "wltk scan protocols/ -o src/generated"],

  async run({ flags: { output = "." }, operands }) {
    if (operands.length === 0) throw new UsageError("no XML file was given; try: wltk scan my-protocol.xml");
    const modules = scanProtocols(findXmlFiles(operands)).map(({ name, text }) => ({
      path: join(output, `${name}.ts`),
      text,
    }));
    try {
      for (const { path } of modules) refuseToOverwriteSource(path);
      mkdirSync(output, { recursive: true });
    } catch (cause) {
      throw new WltkError("write", `cannot write to ${output}: ${causeOf(cause)}`, { cause });
    }
    for (const { path, text } of modules) await replaceFile(path, text);
    for (const { path } of modules) print(path);
  },
});

function refuseToOverwriteSource(path: string): void {
  if (existsSync(path) && !readFileSync(path, "utf8").includes(GENERATED_MARK)) {
    throw new Error(`${path} is not a generated file; move it, or choose another folder with -o`);
  }
}
