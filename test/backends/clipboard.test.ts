import { describe, expect, test } from "bun:test";
import { Host } from "../../src/lib/host/index";
import { cleanEnv, run, tempFolder, until } from "../support/run";
import { serveOn, swayHost, xvfbHost } from "../support/windowed";

const wlClipboard = {
  copy: (primary, type) => ["wl-copy", "--foreground", "--type", type, ...(primary ? ["--primary"] : [])],
  paste: (primary, type) => ["wl-paste", "--no-newline", "--type", type, ...(primary ? ["--primary"] : [])],
};
const xclip = {
  copy: (primary, type) => ["xclip", "-quiet", "-selection", primary ? "primary" : "clipboard", "-t", type],
  paste: (primary, type) => ["xclip", "-o", "-selection", primary ? "primary" : "clipboard", "-t", type],
};

/** The clipboards of a desktop, worked by its own tools. */
function clipboardsOf({ env }, tools) {
  const paste = async (primary = false, type = "UTF8_STRING") =>
    (await run(tools.paste(primary, type), { env })).stdout;
  return {
    paste,
    holds: (text, ...which) => until(async () => (await paste(...which)) === text, `${text.slice(0, 20)} to be pasted`),
    /** The program that has copied stays until it is disposed of. */
    copy(text, primary = false, type = "UTF8_STRING") {
      const stdio = [Buffer.from(text), "ignore", "ignore"];
      const program = Bun.spawn(tools.copy(primary, type), { env: cleanEnv(env), stdio });
      return { [Symbol.dispose]: () => program.kill() };
    },
  };
}

/** A host like GNOME, which lets only the window with focus use the clipboard. */
async function hostWithoutDataControl() {
  const folder = tempFolder();
  const host = await Host.start({ listen: { socket: folder.file("host") }, restrict: true, strict: true });
  const { windows, seat } = host.compositor;
  return {
    env: { WAYLAND_DISPLAY: folder.file("host") },
    awaitWindow: () => until(() => windows.active),
    windows,
    seat,
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}

describe.each([
  ["sway", swayHost, wlClipboard],
  ["Xvfb", xvfbHost, xclip],
  ["a host without data control", hostWithoutDataControl, wlClipboard],
])("on %s", (_, startHost, tools) => {
  test("what is copied on either side can be pasted on the other", async () => {
    await using host = await startHost();
    const outer = clipboardsOf(host, tools);
    using _before = outer.copy("from before");
    await outer.holds("from before");
    await using session = await serveOn(host, "--windowed");
    const inner = clipboardsOf(session, wlClipboard);
    await inner.holds("from before");

    const large = "ü".repeat(200_000);
    using _inside = inner.copy(large, false, "text/html");
    await outer.holds(large, false, "text/html");
    await inner.holds(large, false, "text/html");
    using _outside = outer.copy("from outside");
    await inner.holds("from outside");

    using _selected = inner.copy("selected", true);
    await outer.holds("selected", true);
    expect(await outer.paste()).toBe("from outside");
    using _selectedOutside = outer.copy("selected outside", true);
    await inner.holds("selected outside", true);
  });
});

test("what is copied while the window has no focus reaches the host with the focus", async () => {
  await using host = await hostWithoutDataControl();
  await using session = await serveOn(host, "--windowed");
  const [outer, inner] = [host, session].map((desktop) => clipboardsOf(desktop, wlClipboard));
  using _older = outer.copy("older");
  await inner.holds("older");
  const { focus } = host.seat.keyboard;
  host.seat.keyboard.focus = null;
  using _newer = inner.copy("newer");
  await inner.holds("newer");
  host.seat.keyboard.focus = focus;
  await until(() => host.seat.selection.source.mimeTypes.values().some((type) => type.includes("wltk")));
  expect(await outer.paste()).toBe("newer");
});

test("an X11 program in the window and one on an X11 host paste from each other", async () => {
  await using host = await xvfbHost();
  using folder = tempFolder();
  const script = `echo "$DISPLAY $XAUTHORITY" >${folder.file("x11")}; sleep 1000`;
  await using _ = await serveOn(host, "--windowed", "--xwayland", "--", "sh", "-c", script);
  const told = await until(() =>
    Bun.file(folder.file("x11"))
      .text()
      .catch(() => ""),
  );
  const [DISPLAY, XAUTHORITY] = told.trim().split(" ");
  const [outer, inner] = [host, { env: { DISPLAY, XAUTHORITY } }].map((desktop) => clipboardsOf(desktop, xclip));
  using _outside = outer.copy("from outside");
  await inner.holds("from outside");
  using _inside = inner.copy("from inside");
  await outer.holds("from inside");
});
