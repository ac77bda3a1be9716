import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { DESKTOPS } from "../../src/lib/compositor/like/desktops";
import { Compositor } from "../../src/lib/host/index";
import { Image } from "../../src/lib/image/image";
import { record } from "../support/actor";
import { ROOT, tempFolder, WLTK, wltk } from "../support/run";
import { openStage, staged } from "../support/stage";

const [CLIENT_SIDE, SERVER_SIDE] = [1, 2];

async function globalsWith(options) {
  using stage = openStage(options);
  const { connection } = await stage.join();
  return Object.fromEntries(connection.registry.globals.map((global) => [global.interface, global.version]));
}

test.each([...DESKTOPS])(
  "like %s, a program sees those of our globals that it has, at no higher version",
  async (like) => {
    const ours = await globalsWith({ offer: ["all"] });
    const { source, globals } = await Bun.file(`${ROOT}/src/lib/compositor/like/${like}.json`).json();
    const withGpu = like === "plasma" ? { org_kde_kwin_blur_manager: 1, org_kde_kwin_contrast_manager: 2 } : {};
    const shared = Object.entries({ ...globals, ...withGpu }).filter(
      ([name]) => name in ours && name !== "zwp_linux_dmabuf_v1",
    );
    const expected = Object.fromEntries(shared.map(([name, version]) => [name, Math.min(version, ours[name])]));
    expect(await globalsWith({ like })).toEqual(expected);
    expect(await Bun.file(`${ROOT}/docs/like.md`).text()).toContain(/\d+\.[\d.]+/.exec(source)[0]);
  },
);

test("Plasma's globals are there only on request, and `offer` adds to a desktop's", async () => {
  const names = async (options) => Object.keys(await globalsWith(options));
  expect(
    (await names({})).filter((name) => /plasma|shadow|blur|contrast|slide|kwin_server|appmenu/.test(name)),
  ).toEqual([]);
  expect(await names({ like: "gnome" })).not.toContain("zwlr_layer_shell_v1");
  expect(await names({ like: "gnome", offer: ["zwlr_layer_shell_v1"] })).toContain("zwlr_layer_shell_v1");
  expect(() => new Compositor({ like: "gnom" })).toThrow("did you mean gnome?");
});

test.each([
  ["plasma", CLIENT_SIDE],
  ["sway", SERVER_SIDE],
])("like %s, a window that wants its own frame is told %d", (like, mode) =>
  staged(
    async (_, c) => {
      const window = c.toplevel();
      const decoration = c.zxdg_decoration_manager_v1.getToplevelDecoration(window.role);
      const log = record(decoration);
      decoration.setMode(CLIENT_SIDE);
      await window.map();
      expect(log.last.configure).toEqual([mode]);
    },
    { like },
  )(),
);

test.each([
  ["gnome", "ff00ff"],
  ["sway", "112233"],
])("like %s, the top of foot's window is %s", async (like, color) => {
  using folder = tempFolder();
  const foot = [
    "foot",
    "--config=/dev/null",
    "-o",
    "csd.color=ffff00ff",
    "-o",
    "colors.background=112233",
    "sleep",
    "99",
  ];
  const { status, stderr } = await wltk(["shot", "--like", like, folder.file("foot.png"), "--", ...foot]);
  expect([status, stderr.includes("wltk:")]).toEqual([0, false]);
  const image = await Image.load(folder.file("foot.png"));
  expect(Uint8Array.from(image.pixel(300, 3).slice(0, 3)).toHex()).toBe(color);
});

test("wltk's own commands work where grim does not, and leave no socket behind", async () => {
  using folder = tempFolder();
  const script = `foot sh -c 'read line; echo "$line" > typed' 2>/dev/null &
    ${WLTK} wait window foot >/dev/null && ${WLTK} shot shot.png >/dev/null && ${WLTK} input type hello key Return && wait
    grim grim.png 2>/dev/null || echo "no grim"
    ${WLTK} globals | grep -c -e layer_shell -e wltk_control`;
  const options = { cwd: folder.path, env: { XDG_RUNTIME_DIR: folder.path } };
  const { stdout } = await wltk(["serve", "--like", "gnome", "--timeout", "60", "--", "sh", "-c", script], options);
  expect([stdout, await Bun.file(folder.file("typed")).text()]).toEqual(["no grim\n0\n", "hello\n"]);
  expect(readdirSync(folder.path).filter((name) => name.startsWith("wltk-"))).toEqual([]);
});
