import { afterAll, expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { cleanEnv, run, tempFolder, until, WLTK, wltk } from "../support/run";
import { startSway } from "../support/sway";

const sway = await startSway();
afterAll(() => sway[Symbol.asyncDispose]());

const parseLines = (text) => (text.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
const read = (path) => (existsSync(path) ? readFileSync(path, "utf8") : "");

const PROGRAMS = {
  "wayland-info": () => ["wayland-info"],
  foot: () => ["foot", "cat"],
  "GTK 3": () => ["gtk3-demo", "--run=entry_buffer"],
  "GTK 4": () => ["env", "GSK_RENDERER=cairo", "gtk4-demo", "--run=entry_undo"],
  Qt: (folder) => {
    writeFileSync(folder.file("main.qml"), "import QtQuick\nWindow { visible: true; TextInput { focus: true } }");
    return [
      "env",
      "QT_QPA_PLATFORM=wayland",
      "QT_QUICK_BACKEND=software",
      "/usr/lib/qt6/bin/qml",
      folder.file("main.qml"),
    ];
  },
  Chromium: (folder) => [
    ..."chromium --ozone-platform=wayland --disable-gpu --disable-quic --no-first-run".split(" "),
    ..."--disable-background-networking --disable-component-update --disable-sync".split(" "),
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    `--user-data-dir=${folder.file("profile")}`,
    "data:text/html,<input autofocus>",
  ],
};

/** Traces a program until its window is up and has been typed into, while it writes its own log. */
async function traceWithLog(name, folder) {
  const [trace, log] = [folder.file("trace.json"), folder.file("debug.log")];
  const program = ["sh", "-c", 'WAYLAND_DEBUG=1 exec "$@" 2>"$0"', log, ...PROGRAMS[name](folder)];
  const env = cleanEnv({ ...sway.env, HOME: folder.path });
  const child = Bun.spawn([WLTK, "trace", "--format", "json", "-o", trace, "--lint", "--", ...program], {
    env,
    stdout: "ignore",
    stderr: "pipe",
  });
  try {
    if (name === "wayland-info") await child.exited;
    else {
      await until(async () => JSON.stringify(await sway.message("-t", "get_tree")).includes('"shell":"xdg_shell"'));
      await until(async () => {
        await run(["wtype", "-s", "200", "é", "-s", "100"], { env });
        return /wl_keyboard.\d+\.key\(/.test(read(log));
      }, "a key to arrive");
    }
  } finally {
    child.kill();
    await child.exited;
  }
  return { trace: parseLines(read(trace)), log, report: await child.stderr.text() };
}

/** What a log and the wire agree on: a log lacks arrays' contents, and each process numbers fds its own way. */
function essence({ direction, interface: iface, id, message, args }) {
  const values = Object.entries(args).map(([name, value]) => {
    if (name === "fd") return "fd";
    if (["states", "keys", "capabilities"].includes(name) && iface !== "wl_seat") return "array";
    return value?.id ?? (value?.size === undefined ? value : "array");
  });
  return JSON.stringify([direction, iface, id, message, values]);
}

/** The lines of `wanted` that `lines` lacks, counting repeats. */
function missing(wanted, lines) {
  const available = Map.groupBy(lines, (line) => line);
  return wanted.filter((line) => available.get(line)?.pop() === undefined);
}

/** The calls in a log, as text, so that no parser of ours stands between it and the comparison. */
function calls(log) {
  return (log.match(/^\[[ \d.:]+\].*\w[@#]\d+\.\w+\(.*\)$/gm) ?? []).map((line) =>
    line
      .replace(/^\[.*?\] +(\{.*?\} +)?(discarded +)?/, "")
      .replace(/(?<=[\w\]])@(?=\d)/g, "#")
      .replace(/fd \d+/g, "fd")
      .replace(/^(\w.*new id \w+)#\d+/, "$1"),
  );
}

/** libwayland logs a request when it is queued, so those that a program had not flushed when it ended never left it. */
function withoutUnflushed(lines, isRequest, isEvent) {
  const answered = lines.findLastIndex(isEvent);
  return lines.filter((line, index) => index < answered || !isRequest(line));
}

test.each(Object.keys(PROGRAMS))(
  "%s: the trace holds its whole WAYLAND_DEBUG log, and lint finds nothing",
  async (name) => {
    using folder = tempFolder();
    const { trace, log, report } = await traceWithLog(name, folder);
    const traced = await wltk(["trace", "--load", folder.file("trace.json"), "--format", "debug"]);
    const logged = withoutUnflushed(
      calls(read(log)),
      (line) => line.startsWith("->"),
      (line) => line.includes("delete_id"),
    );
    expect(logged.length).toBeGreaterThan(40);
    expect(missing(logged, calls(traced.stdout))).toEqual([]);

    const loaded = parseLines((await wltk(["trace", "--load", log, "--format", "json"])).stdout).filter(
      ({ message }) => message,
    );
    expect(loaded).toHaveLength(calls(read(log)).length);
    const flushed = withoutUnflushed(
      loaded,
      ({ direction }) => direction === "request",
      ({ message }) => message === "delete_id",
    );
    expect(missing(flushed.map(essence), trace.map(essence))).toEqual([]);

    expect(trace.filter(({ message }) => message === null)).toEqual([]);
    if (name !== "wayland-info") expect(trace.find(({ message }) => message === "key").keysyms).toEqual(["eacute"]);
    expect(report).toBe("lint: no findings\n");
    expect((await wltk(["trace", "--load", log, "--lint"])).stdout).toBe("lint: no findings\n");
  },
);

test("10 MB go from wl-copy to wl-paste, each a numbered connection with its pid and name", async () => {
  using folder = tempFolder();
  const data = randomBytes(10_000_000);
  writeFileSync(folder.file("data"), data);
  const script = "wl-copy -t application/x-test <data 2>/dev/null; wl-paste -t application/x-test; wl-copy --clear";
  const { bytes, stderr, status } = await wltk(["trace", "--format", "json", "--", "sh", "-c", script], {
    env: sway.env,
    cwd: folder.path,
  });
  expect([status, data.equals(bytes)]).toEqual([0, true]);
  const peers = new Map(parseLines(stderr).map(({ connection, program, pid }) => [connection, [program, pid > 1]]));
  expect(Object.fromEntries(peers)).toEqual({ 1: ["wl-copy", true], 2: ["wl-paste", true], 3: ["wl-copy", true] });
});

test("what a program leaves running keeps its connection after the trace has ended", async () => {
  const traced = await wltk(["trace", "-o", "/dev/null", "--", "sh", "-c", "wl-copy kept 2>/dev/null"], {
    env: sway.env,
  });
  expect(traced).toMatchObject({ status: 0, stderr: expect.stringContaining("untraced") });
  expect((await run(["wl-paste"], { env: sway.env })).stdout).toBe("kept\n");
  await run(["wl-copy", "--clear"], { env: sway.env });
});

test("--hide and --max-version change what a program sees", async () => {
  const flags = ["--hide", "wp_viewporter", "--max-version", "wl_compositor:2", "-o", "/dev/null"];
  const plain = await run(["wayland-info"], { env: sway.env });
  const poorer = await wltk(["trace", ...flags, "--", "wayland-info"], { env: sway.env });
  expect(plain.stdout).toContain("wp_viewporter");
  expect(poorer.stdout).toBe(
    plain.stdout.replace(/.*wp_viewporter.*\n/, "").replace(/('wl_compositor'.*version: +)\d/, "$12"),
  );
});

const FAULTY = `${import.meta.dir}/../trace/faulty-client.ts`;

test.each([
  ["request-too-new", "wl_surface#7.damage_buffer"],
  ["use-after-destroy", "wl_surface#7.attach"],
  ["unconfigured-buffer", "wl_surface#7.commit"],
  ["unknown-serial", "xdg_surface#8.ack_configure"],
  ["buffer-scale", "wl_surface#7.commit"],
  ["unanswered-ping", "xdg_wm_base#6.ping"],
  ["object-growth", "wl_compositor#4.create_region"],
])("a client trips %s at %s", async (rule, call) => {
  const { stderr } = await wltk(["trace", "--lint", "--", process.execPath, FAULTY, rule], { env: sway.env });
  expect(stderr).toMatch(new RegExp(`^message \\d+: ${rule}: .*\\n.* ${call}`, "m"));
  expect(stderr).toContain("lint: 1 finding\n");
});

test("the same client without a mistake trips nothing", async () => {
  const { stderr } = await wltk(["trace", "--lint", "--", process.execPath, FAULTY], { env: sway.env });
  expect(stderr).toBe("lint: no findings\n");
});

test("sway's protocol error is shown with what led to it", async () => {
  const { stderr } = await wltk(["trace", "--", process.execPath, FAULTY, "unconfigured-buffer"], { env: sway.env });
  expect(stderr).toMatch(/protocol error on xdg_surface#8, after:\n(.*\|.*\n)*.*\|.*xdg_surface#8\.configure/);
});
