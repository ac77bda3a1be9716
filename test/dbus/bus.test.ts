import { afterEach, beforeEach, expect, test } from "bun:test";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { Bus, DAEMON, type Remote, socketAddress, Variant } from "../../src/lib/dbus";
import { createSealedFile, readStart } from "../../src/lib/ffi/fd";

const OBJECT = { path: "/test", interface: "org.example.Test" };
let folder: string, address: string, daemon: Bun.Subprocess, client: Bus, service: Bus, remote: Remote;

beforeEach(async () => {
  folder = mkdtempSync(`${tmpdir()}/wltk bus é-`);
  address = socketAddress(`${folder}/bus`);
  daemon = Bun.spawn(["dbus-daemon", "--session", "--nofork", "--print-address", `--address=${address}`], {
    stderr: "ignore",
  });
  await daemon.stdout.getReader().read();
  [client, service] = await Promise.all([Bus.connect(address), Bus.connect(address)]);
  remote = { ...OBJECT, destination: service.uniqueName };
});

afterEach(async () => {
  client.destroy();
  service.destroy();
  daemon.kill();
  await daemon.exited;
  rmSync(folder, { recursive: true });
});

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

test("every type survives a round trip", async () => {
  const signature = "ybnqiuxtdsogayas(is)a{us}aai";
  const values = [255, true, -3, 65535, -7, 2 ** 32 - 1, -(2 ** 40), 2 ** 50, 1.5, "Zoë 🎉", "/a/b", "a{sv}"];
  values.push(Uint8Array.of(1, 2), [], [1, ""], { 7: "seven" }, [[1], [], [2, 3]]);
  service.exportMethod(OBJECT, "Echo", { returns: signature, handle: (args) => args });
  expect(await client.call(remote, "Echo", signature, values)).toEqual(values);
});

test("another implementation reads what is sent, and variants arrive as their content", async () => {
  const options = { size: new Variant("(ii)", [3, 4]), name: new Variant("s", "x") };
  service.exportMethod(OBJECT, "Options", { returns: "a{sv}", handle: () => [options] });
  expect(await client.call(remote, "Options")).toEqual([{ size: [3, 4], name: "x" }]);
  const words = `--dest ${remote.destination} --object-path /test --method org.example.Test.Options`.split(" ");
  const gdbus = Bun.spawn(["gdbus", "call", "--address", address, ...words]);
  expect(await gdbus.stdout.text()).toBe("({'size': <(3, 4)>, 'name': <'x'>},)\n");
});

test("thousands of calls and a large one are in flight at once", async () => {
  service.exportMethod(OBJECT, "Echo", { returns: "s", handle: (args) => args });
  const texts = ["x".repeat(2_000_000), ...Array.from({ length: 2000 }, (_, index) => `${index}`)];
  const replies = await Promise.all(texts.map((text) => client.call(remote, "Echo", "s", [text])));
  expect(replies.flat()).toEqual(texts);
});

test("descriptors pass both ways, and none is left open", async () => {
  using file = createSealedFile("test", Buffer.from("hello"));
  const received = [];
  service.exportMethod(OBJECT, "Back", { returns: "h", handle: ([fd]) => received.push(fd) && [fd] });
  const memoryFiles = () => readdirSync("/proc/self/fd").filter((fd) => Bun.file(`/proc/self/fd/${fd}`).size === 5);
  const before = memoryFiles();
  const [back] = await client.call(remote, "Back", "h", [file]);
  expect(Buffer.from(readStart(back.number, 5)).toString()).toBe("hello");
  back.close();
  received[0].close();
  expect(memoryFiles()).toEqual(before);
});

test("properties are read", async () => {
  expect(await client.getProperty(DAEMON, "Interfaces")).toContain("org.freedesktop.DBus.Monitoring");
  expect(await client.getProperties(DAEMON)).toHaveProperty("Features");
  expect((await failure(client.setProperty(DAEMON, "Features", new Variant("as", [])))).errorName).toEndWith(
    "ReadOnly",
  );
});

test("a signal reaches only the rules that it matches, from whoever owns the name now", async () => {
  const heard = [];
  const stop = await client.subscribe({ sender: "org.example.Late", member: "Ping" }, ([text]) => heard.push(text));
  await client.subscribe({ arg0: "it's" }, (_, { member }) => heard.push(member));
  const send = async (member, text) => {
    service.signal(OBJECT, member, "s", [text]);
    await failure(service.call({ ...OBJECT, destination: client.uniqueName }, "Nothing"));
  };
  await send("Ping", "it's");
  await service.call(DAEMON, "RequestName", "su", ["org.example.Late", 0]);
  await send("Ping", "owned");
  await send("Pong", "other");
  stop();
  await send("Ping", "stopped");
  expect(heard).toEqual(["Ping", "owned"]);
});

test("errors, silence and the end of the bus each reject a call", async () => {
  service.exportMethod(OBJECT, "Fail", { handle: () => Promise.reject(new Error("no luck")) });
  service.exportMethod(OBJECT, "Hang", { handle: () => new Promise(() => {}) });
  expect((await failure(client.call(remote, "Fail"))).message).toBe("org.example.Test.Fail failed: no luck");
  expect((await failure(client.call(remote, "Absent"))).errorName).toEndWith("UnknownMethod");
  expect((await failure(client.call(remote, "Hang", "", [], { timeout: 20 }))).code).toBe("timeout");
  const hanging = failure(client.call(remote, "Hang"));
  daemon.kill("SIGKILL");
  expect((await hanging).errorName).toEndWith("Disconnected");
  expect(client.destroyed).toBe(true);
  await daemon.exited;
  expect((await failure(Bus.connect(address))).message).toStartWith("cannot connect to the D-Bus at");
});

test("what libdbus would abort on is refused", async () => {
  const mistakes = [
    [{ ...remote, path: "no path" }, "A"],
    [remote, "not a member"],
    [remote, "A", "a{", [1]],
    [remote, "A", "u", [-1]],
    [remote, "A", "s", ["a\0b"]],
    [remote, "A", "o", ["x"]],
    [remote, "A", "ss", ["one"]],
    [remote, "A", "a{sv}", [{ bare: 1 }]],
    [remote, "A", "v", [new Variant("ii", 1)]],
  ];
  for (const mistake of mistakes) expect((await failure(client.call(...mistake))).code).toBe("usage");
  expect(await client.call(DAEMON, "NameHasOwner", "s", [service.uniqueName])).toEqual([true]);
});
