import { expect, test } from "bun:test";
import { cpSync, existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { readPointer, readString, viewAt } from "../../src/lib/ffi/libc";
import { nativeInterface } from "../../src/lib/ffi/wayland-interface";
import { checkArguments } from "../../src/lib/protocol/arguments";
import { builtinInterface, builtinInterfaceNames } from "../../src/lib/protocol/builtin";
import { MAX_XML_SIZE, parseProtocol, readProtocol } from "../../src/lib/protocol/parse";
import { findXmlFiles, scanProtocols } from "../../src/lib/protocol/scan";
import { project, typeCheck } from "../support/project";
import { ROOT, run, tempFolder, wltk } from "../support/run";

const SYSTEM_XML = findXmlFiles(["/usr/share/wayland/wayland.xml", "/usr/share/wayland-protocols"]);

const protocolWith = (body, name = "my_thing") =>
  `<protocol name="mine"><interface name="${name}" version="2">${body}</interface></protocol>`;

/** The tables in wayland-scanner's C, as `interface version` and `interface.message signature types` lines. */
function tablesInC(code) {
  const types = /_types\[\] = \{([^}]*)\}/.exec(code)[1].match(/\w+/g);
  const versions = [...code.matchAll(/_interface = \{\s*"(\w+)", (\d+)/g)].map(
    ([, name, version]) => `${name} ${version}`,
  );
  const messages = [...code.matchAll(/wl_message (\w+)_(requests|events)\[\] = \{(.*?)\n\};/gs)].flatMap(
    ([, iface, kind, rows]) =>
      [...rows.matchAll(/"(\w+)", "(.*)", \w+ \+ (\d+)/g)].map(([, name, signature, start], opcode) => {
        const named = types.slice(Number(start)).slice(0, signature.replace(/[\d?]/g, "").length);
        return `${iface} ${kind} ${opcode} ${name} ${signature} ${named}`;
      }),
  );
  return [...versions, ...messages].sort();
}

/** The same, read from the memory that libwayland is given. */
function tablesInMemory(iface) {
  const table = nativeInterface(iface);
  const int = (offset) => viewAt(table, 40).getInt32(offset, true);
  const list = (kind, countOffset) =>
    Array.from({ length: int(countOffset) }, (_, opcode) => {
      const row = readPointer(table, countOffset + (kind === "events" ? 8 : 4)) + opcode * 24;
      const signature = readString(readPointer(row, 8));
      const named = [...signature.replace(/[\d?]/g, "")].map((_, index) => {
        const type = readPointer(readPointer(row, 16), index * 8);
        return type ? `${readString(readPointer(type))}_interface` : "NULL";
      });
      return `${iface.name} ${kind} ${opcode} ${readString(readPointer(row))} ${signature} ${named}`;
    });
  return [`${readString(readPointer(table))} ${int(8)}`, ...list("requests", 12), ...list("events", 24)];
}

test("for each XML file of the system, the tables equal wayland-scanner's, and the module passes tsc", async () => {
  using folder = project();
  expect(SYSTEM_XML.length).toBeGreaterThan(30);
  expect(await wltk(["scan", ...SYSTEM_XML, "-o", folder.file("out")])).toMatchObject({ status: 0, stderr: "" });
  for (const file of SYSTEM_XML) {
    const { stdout } = await run(["wayland-scanner", "private-code"], { stdin: readFileSync(file, "utf8") });
    const { protocol } = await import(folder.file(`out/${basename(file, ".xml")}.ts`));
    expect(protocol.interfaces.flatMap(tablesInMemory).sort()).toEqual(tablesInC(stdout));
  }
  expect(await typeCheck(folder)).toBe("");
});

test("every built-in interface loads, and so do those that it names", () => {
  const names = builtinInterfaceNames();
  expect(names.length).toBeGreaterThanOrEqual(258);
  for (const iface of names.map(builtinInterface)) {
    const args = [...iface.requests, ...iface.events].flatMap((message) => message.args);
    expect(args.map((arg) => iface.resolve(arg)?.name)).toEqual(args.map((arg) => arg.interface));
  }
});

test.each([
  ["<html/>", "the root element is <html>, not <protocol>"],
  ['<protocol name="x"/>', "the protocol has no <interface>"],
  [
    protocolWith('<request name="a"><arg name="b" type="strng"/></request>'),
    'request a: arg b: unknown type "strng"; did you mean string?',
  ],
  [protocolWith('<event name="a" since="3"/>'), "beyond the interface's version 2"],
  [protocolWith('<event name="a_b"/><event name="aB"/>'), "the name is used twice"],
  [protocolWith('<event name="a"><arg name="b" type="int" allow-null="true"/></event>'), "cannot be null"],
  [protocolWith('<enum name="e"><entry name="a" value="0x100000000"/></enum>'), "does not fit in 32 bits"],
  [protocolWith("", 'a"; evil()'.replace('"', "&quot;")), "is not valid"],
  [protocolWith("<event>"), /^bad\.xml: ./],
  ["", /^bad\.xml: ./],
])("bad XML gets its file and the cause: %#", (xml, cause) => {
  expect(() => parseProtocol(xml, "bad.xml")).toThrow(cause);
  expect(() => parseProtocol(xml, "bad.xml")).toThrow("bad.xml: ");
});

test("XML reads the same with a byte-order mark, in UTF-16, in a code page and with CRLF", () => {
  const xml = `<?xml version="1.0"?>\n${protocolWith('\n<enum name="e"><entry name="a" value="1 &lt;&lt; 4"/></enum>')}`;
  const expected = parseProtocol(xml, "a.xml");
  expect(expected.interfaces[0].enums[0].entries).toEqual({ a: 16 });
  for (const bytes of [
    Buffer.from(`${xml.replace("?>", ' encoding="windows-1252"?>')}<!-- \xa9 -->`, "latin1"),
    Buffer.from(`\ufeff${xml}`),
    Buffer.from(`\ufeff${xml}`, "utf16le"),
    Buffer.from(xml.replaceAll("\n", "\r\n")),
  ]) {
    expect(parseProtocol(bytes, "a.xml")).toEqual(expected);
  }
});

test("XML that is too large, endless, too deep or self-multiplying is refused", () => {
  using folder = tempFolder();
  writeFileSync(folder.file("large.xml"), "");
  truncateSync(folder.file("large.xml"), MAX_XML_SIZE + 1);
  expect(() => readProtocol(folder.file("large.xml"))).toThrow("over the limit of 4 MiB");
  expect(() => readProtocol("/dev/zero")).toThrow("over the limit of 4 MiB");
  expect(() => parseProtocol("<a>".repeat(500_000), "deep.xml")).toThrow("deep.xml: ");
  const entities = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
  const bomb = `<!DOCTYPE protocol [<!ENTITY e0 "x">${entities.join("")}]>${protocolWith("&e12;")}`;
  expect(() => parseProtocol(bomb, "bomb.xml")).toThrow("bomb.xml: ");
});

test("scan imports from the other scanned files and from wltk, and writes all or nothing", async () => {
  using folder = project();
  const scan = (...args) => wltk(["scan", ...args], { cwd: folder.path });
  const refers = (name) => `<arg name="${name}" type="object" interface="${name}"/>`;
  writeFileSync(
    folder.file("one.xml"),
    protocolWith(`<request name="use">${refers("wl_surface")}${refers("other")}</request>`),
  );
  writeFileSync(folder.file("two.xml"), protocolWith("", "other"));

  expect(await scan("two.xml", "one.xml", "absent.xml")).toMatchObject({
    status: 1,
    stderr: "wltk: cannot read absent.xml: no such file or directory\n",
  });
  expect((await scan("one.xml")).stderr).toContain("one.xml: interface other is not defined");
  writeFileSync(folder.file("two.ts"), "// mine");
  expect((await scan("one.xml", "two.xml")).stderr).toContain("two.ts is not a generated file");
  expect(existsSync(folder.file("one.ts"))).toBe(false);
  expect((await scan()).status).toBe(2);

  for (const _ of ["new", "again"])
    expect((await scan("one.xml", "two.xml", "-o", "a/b")).stdout).toBe("a/b/one.ts\na/b/two.ts\n");
  expect(readdirSync(folder.file("a/b")).sort()).toEqual(["one.ts", "two.ts"]);
  const { MyThing } = await import(folder.file("a/b/one.ts"));
  expect(MyThing.resolve(MyThing.requests[0].args[0])).toBe(builtinInterface("wl_surface"));
});

test("a built-in protocol is added from its one XML file, and the others stay as they are", async () => {
  using folder = tempFolder();
  for (const part of ["scripts", "protocols", "src/lib/base", "src/lib/protocol"])
    cpSync(`${ROOT}/${part}`, folder.file(part), { recursive: true });
  const generate = (...args) => run([process.execPath, "scripts/generate-protocols.ts", ...args], { cwd: folder.path });
  const index = () => readFileSync(folder.file("protocols/index.ts"), "utf8");
  const before = index();
  const use = '<request name="use"><arg name="surface" type="object" interface="wl_surface"/></request>';

  for (const name of ["first_name", "second_name"]) {
    writeFileSync(folder.file("mine.xml"), protocolWith(use, name));
    expect((await generate("--from", "mine 1.0", "mine.xml")).stdout).toBe("protocols/mine.ts\nprotocols/index.ts\n");
    expect(index().replace(`  ${name}: "mine",\n`, "").replace(`  "mine": () => require("./mine"),\n`, "")).toBe(
      before,
    );
  }
  const { SecondName } = await import(folder.file("protocols/mine.ts"));
  expect(SecondName.resolve(SecondName.requests[0].args[0]).name).toBe("wl_surface");

  writeFileSync(folder.file("clash.xml"), protocolWith("", "wl_seat"));
  expect((await generate("clash.xml")).stderr).toContain("wl_seat is in both clash and wayland");
  expect(existsSync(folder.file("protocols/clash.ts"))).toBe(false);
});

test("the modules of wltk's own protocols are up to date with their XML", () => {
  const options = { runtime: "../src/lib/protocol/index", builtins: ".", upstreamOf: () => "wltk" };
  for (const { name, text } of scanProtocols(findXmlFiles([`${ROOT}/protocols`]), options))
    expect(readFileSync(`${ROOT}/protocols/${name}.ts`, "utf8")).toBe(text);
});

test("messages that create several objects, or one of any interface, get a module and are decoded", async () => {
  using folder = project();
  const twins = ["first", "second"].map((name) => `<arg name="${name}" type="new_id" interface="twin"/>`).join("");
  const any = '<request name="make"><arg name="id" type="new_id"/></request>';
  writeFileSync(folder.file("twins.xml"), protocolWith(`<event name="born">${twins}</event>${any}`, "twin"));
  expect(await wltk(["scan", "twins.xml"], { cwd: folder.path })).toMatchObject({ status: 0, stdout: "twins.ts\n" });
  expect(await typeCheck(folder)).toBe("");

  const stdin = "[1.000] twin#3.born(new id twin#4278190080, new id twin#4278190081)";
  const { stdout } = await wltk(["trace", "--load", "-", "--protocol", folder.file("twins.xml")], { stdin });
  expect(stdout).toContain("twin#3.born(first=new twin#4278190080, second=new twin#4278190081)");

  const { Twin } = await import(folder.file("twins.ts"));
  const send = () => checkArguments("twin#3", "born", Twin.events[0].args, [null], () => true);
  expect(send).toThrow("twin#3.born creates several objects");
});
