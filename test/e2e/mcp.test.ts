import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { Image } from "../../src/lib/image/image";
import { serveDesktop } from "../support/desktops";
import { cleanEnv, tempFolder, until, WLTK } from "../support/run";

const timeout = 60_000;
const foot = (script) => [
  "foot",
  "--config=/dev/null",
  "-o",
  "colors.background=123456",
  "-T",
  "term",
  "sh",
  "-c",
  script,
];

async function connect(flags = [], env = {}) {
  const folder = tempFolder();
  const { NO_AT_BRIDGE, GTK_A11Y, DBUS_SESSION_BUS_ADDRESS, ...plain } = cleanEnv(env);
  const transport = new StdioClientTransport({ command: WLTK, args: ["mcp", ...flags], env: plain, cwd: folder.path });
  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport);
  const call = (name, input = {}) => client.callTool({ name, arguments: input }, { timeout: 2 * timeout });
  const textOf = async (isError, ...request) => {
    const result = await call(...request);
    const text = result.content.at(-1).text;
    expect(Boolean(result.isError), text).toBe(isError);
    return text;
  };
  return {
    client,
    folder,
    pid: transport.pid,
    ok: (...request) => textOf(false, ...request),
    failure: (...request) => textOf(true, ...request),
    picture: async (input) => Image.decode(Buffer.from((await call("screenshot", input)).content[0].data, "base64")),
    async [Symbol.asyncDispose]() {
      await client.close();
      folder[Symbol.dispose]();
    },
  };
}

test("an assistant fills in a dialog by its widgets, and reads the answer", async () => {
  await using mcp = await connect();
  expect((await mcp.client.listTools()).tools.length).toBeLessThanOrEqual(12);
  const command = [
    "zenity",
    "--forms",
    "--title=Order",
    "--add-entry=Name",
    "--add-combo=Size",
    "--combo-values=Small|Large",
  ];
  expect(await mcp.ok("start", { command, timeout, screen: { tempHome: true } })).toMatch(/^session 1\n.*Order$/s);
  await mcp.ok("wait", { until: "widget", what: "button=OK", timeout });
  expect(await mcp.ok("tree")).toContain('button "Cancel"');
  await mcp.ok("act", { script: 'fill textbox= "Zoë 日本"', window: "Order" });
  expect(await mcp.ok("text", { widget: "textbox=" })).toBe("Zoë 日本");
  await mcp.ok("select", { widget: "combobox=", option: "Large" });
  expect(await mcp.ok("messages", { filter: "xdg_toplevel.set_title" })).toContain("Order");
  await mcp.ok("act", { script: "click button=OK" });
  await mcp.ok("wait", { until: "gone", what: "Order", timeout });
  await until(async () => (await mcp.ok("output")).includes("ended with status 0"));
  expect(await mcp.ok("output")).toContain("Zoë 日本|Large");
  await mcp.ok("stop");
  expect(await mcp.failure("tree")).toContain("no session is running");
});

test("it drives a terminal by keys and pictures, and says what went wrong", async () => {
  await using mcp = await connect();
  await mcp.ok("start", {
    command: foot("read line; echo $line > typed; sleep 600"),
    timeout,
    screen: { size: "1600x1200@2" },
  });
  await mcp.ok("act", { script: "type héllo\nkey enter" });
  await until(
    async () =>
      (await Bun.file(mcp.folder.file("typed"))
        .text()
        .catch(() => "")) === "héllo\n",
  );
  expect(await mcp.ok("windows", { action: "resize", window: "term", value: "400x300" })).toContain("400x300");
  await mcp.ok("wait", { until: "idle", timeout });
  const picture = await mcp.picture({ window: "term" });
  expect([picture.width, picture.height, ...picture.pixel(200, 200)]).toEqual([400, 300, 0x12, 0x34, 0x56, 255]);

  expect(await mcp.failure("act", { script: "click 600,50", window: "term" })).toContain("is outside");
  expect(await mcp.failure("act", { script: "typefile /etc/hostname" })).toContain("use type");
  expect(await mcp.failure("start", { command: ["sh", "-c", "echo broken >&2; exit 3"] })).toMatch(/status 3.*broken/s);
  expect(await mcp.failure("tree", { session: "2" })).toContain('there is no session "2"; there are 1');
  expect(readdirSync(mcp.folder.path)).toEqual(["typed"]);
});

test.each(["hanging up", "SIGTERM"])("its sessions end with it, at %s", async (way) => {
  await using mcp = await connect();
  const listing = await mcp.ok("start", { command: foot("sleep 600"), timeout });
  const pid = /window +(\d+)/.exec(listing)[1];
  expect(existsSync(`/proc/${pid}`)).toBe(true);
  if (way === "SIGTERM") process.kill(mcp.pid, way);
  else await mcp.client.close();
  await until(() => !existsSync(`/proc/${pid}`) && !existsSync(`/proc/${mcp.pid}`));
});

test("the user's desktop is reached only with --desktop, and only by its name", async () => {
  await using desktop = await serveDesktop("--size", "800x600");
  await desktop.terminal("mine", "203040");
  await using plain = await connect([], desktop.env);
  expect(await plain.failure("windows", { session: "desktop" })).toContain("wltk mcp --desktop");
  await using allowed = await connect(["--desktop"], desktop.env);
  expect(await allowed.failure("windows")).toContain("no session is running");
  expect(await allowed.ok("windows", { session: "desktop" })).toContain("mine");
  expect([...(await allowed.picture({ session: "desktop" })).pixel(200, 200)]).toEqual([0x20, 0x30, 0x40, 255]);
  expect(await allowed.ok("act", { session: "desktop", script: "move 30,40\nposition" })).toBe("30,40");
});
