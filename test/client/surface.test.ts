import { expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import * as client from "wltk/client";
import { project, typeCheck } from "../support/project";

test("the entry exports what is promised and nothing else", () => {
  expect(Object.keys(client).sort().join(" ")).toBe(
    "ConnectionError Keyboard MissingGlobalError ProtocolError ShmBuffer ShmPool TimeoutError WltkError " +
      "adoptDisplay connect packUint32 unpackUint32 watchOutputs watchSeats",
  );
});

test("a wrong name or argument is a compile error", async () => {
  using folder = project();
  const mistakes = [
    'surface.on("entre", () => {})',
    'surface.on("enter", (output: string) => output)',
    'surface.damage("0", 0, 1, 1)',
    "surface.attach(surface, 0, 0)",
    "surface.setTitle()",
    "WlShm.Format.argb9999",
    "registry.onAnnounce(WlShm, (global) => global.bind().createSurface())",
    "surface.forget()",
  ];
  writeFileSync(
    folder.file("main.ts"),
    `import { connect } from "wltk/client";
    import { WlCompositor, WlShm } from "wltk/protocols/wayland";
    const { registry } = await connect();
    const surface = registry.bind(WlCompositor).createSurface();
    surface.on("enter", (output) => output?.on("scale", (factor) => surface.setBufferScale(factor)));
    ${mistakes.map((line) => `// @ts-expect-error\n${line};`).join("\n")}`,
  );
  expect(await typeCheck(folder)).toBe("");
});
