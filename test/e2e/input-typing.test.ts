import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { DESKTOPS, serveDesktop } from "../support/desktops";
import { ROOT, until } from "../support/run";

const span = (first, count) => Array.from({ length: count }, (_, i) => String.fromCodePoint(first + i));

/** Every character of `alphabet`, in an order that is the same on each run but has no pattern. */
function scramble(alphabet, length) {
  const pick = (i) => alphabet[i < alphabet.length ? i : Bun.hash.crc32(String(i)) % alphabet.length];
  return Array.from({ length }, (_, i) => pick(i)).join("");
}

/** A terminal that keeps what is typed into it. */
async function openRecorder(desktop) {
  const file = desktop.file("typed");
  await desktop.terminal("recorder", "000000", `stty -icanon -echo; exec cat > ${file}`);
  await until(() => existsSync(file));
  return async (expected) => {
    await until(() => readFileSync(file).length >= Buffer.byteLength(expected), "the text", 15_000).catch(() => {});
    return readFileSync(file, "utf8");
  };
}

describe.each(DESKTOPS)("foot on %s", (_, startDesktop) => {
  test("gets 10,000 characters, 500 of them distinct", async () => {
    await using desktop = await startDesktop();
    const received = await openRecorder(desktop);
    const alphabet = [
      "\n",
      "\t",
      ...span(0x20, 95),
      ...span(0xa1, 95),
      ...span(0x410, 64),
      ...span(0x2010, 24),
      ...span(0x4e00, 150),
      ...span(0x1f600, 70),
    ];
    const text = scramble(alphabet, 10_000);
    expect(new Set(text).size).toBe(500);
    await desktop.ok("input", "--", "type", text);
    expect(await received(text)).toBe(text);
  });

  test("gets more distinct characters than one keymap holds, a paste, and text under Caps Lock", async () => {
    await using desktop = await startDesktop();
    const received = await openRecorder(desktop);
    const text = scramble(span(0x4e00, 1300), 1500);
    await desktop.ok(
      "input",
      "type",
      text,
      "paste",
      "pasted 🙂",
      "key",
      "capslock",
      "type",
      "aAé",
      "key",
      "b",
      "key",
      "capslock",
    );
    expect(await received(`${text}pasted 🙂aAéB`)).toBe(`${text}pasted 🙂aAéB`);
  });

  test("gets the first key of every run", async () => {
    await using desktop = await startDesktop();
    const received = await openRecorder(desktop);
    for (const character of "aé1Ж") await desktop.ok("input", "type", character);
    expect(await received("aé1Ж")).toBe("aé1Ж");
  });
});

const ENTRIES = `${ROOT}/test/fixtures/entries`;
const CHROMIUM = [
  "chromium",
  "--ozone-platform=wayland",
  ...["gpu", "quic", "background-networking", "component-update", "sync"].map((feature) => `--disable-${feature}`),
  "--no-first-run",
  ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
];
const TOOLKITS = [
  ["GTK 3", () => ["zenity", "--entry", "--title=entry"]],
  ["GTK 4", () => ["env", "GSK_RENDERER=cairo", "gtk4-builder-tool", "preview", `${ENTRIES}/entry.ui`]],
  ["Qt 6", () => ["/usr/lib/qt6/bin/qml", `${ENTRIES}/entry.qml`]],
  ["Chromium", (profile) => [...CHROMIUM, `--user-data-dir=${profile}`, `--app=file://${ENTRIES}/entry.html`]],
];

describe.each([DESKTOPS[0], ["wltk serve --layout de", () => serveDesktop("--layout", "de")]])(
  "on %s",
  (_, startDesktop) => {
    test.each(TOOLKITS)("an entry of %s gets text, keys and a paste", async (toolkit, command) => {
      await using desktop = await startDesktop();
      await desktop.open(command(desktop.file("profile")), "title=entry");
      await desktop.ok("wait", "idle", "--for", "100ms");
      // Enough that some need Shift, and some AltGr.
      const characters = [...span(0x20, 95), ...span(0xa1, 95), ...span(0x410, 64), ...span(0x4e00, 300)];
      const text = `yz${characters.join("")}€“”${toolkit === "Chromium" ? "" : "🙂"}`;
      const actions = [
        "type",
        `${text}x`,
        "key",
        "backspace",
        "paste",
        "🚀",
        "type",
        "!",
        "key",
        "ctrl+a",
        "key",
        "ctrl+c",
      ];
      await desktop.ok("input", ...actions);
      const copied = async () => (await desktop.run(["wl-paste", "--no-newline"])).stdout;
      expect(await until(copied)).toBe(`${text}🚀!`);
    });
  },
);
