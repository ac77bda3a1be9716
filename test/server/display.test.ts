import { expect, test } from "bun:test";
import { WlSeat } from "../../protocols/wayland";
import { builtinInterface } from "../../src/lib/protocol/builtin";
import { Global } from "../../src/lib/server/index";
import { failureOf } from "../support/probe";
import { ROOT, tempFolder, wltk } from "../support/run";
import { openStage, staged } from "../support/stage";

const namesOf = ({ connection }) => connection.registry.globals.map((global) => global.interface);

/** The rows of the tables of globals in docs/protocols.md: those offered by default, or all. */
async function documented({ all = false } = {}) {
  const text = await Bun.file(`${ROOT}/docs/protocols.md`).text();
  const rows = (all ? text : text.split("## On request")[0]).matchAll(/^\| `(\w+)` \| (\d+) \| (yes)? ?\|/gm);
  return [...rows].map(([, name, version, privileged]) => ({ name, version: Number(version), privileged }));
}

test.each([false, true])("docs/protocols.md lists exactly the globals that there are; with all on offer: %p", (all) =>
  staged(
    async (stage, c) => {
      const real = c.connection.registry.globals.map((global) => `${global.interface} ${global.version}`);
      expect((await documented({ all })).map(({ name, version }) => `${name} ${version}`).sort()).toEqual(real.sort());
      // One that is loaded late must turn out to be what was advertised.
      for (const name of namesOf(c)) c.bind(name);
      await stage.sync();
    },
    { offer: all ? ["all"] : [] },
  )(),
);

test(
  "a global that is offered is loaded once, at its first bind, and filtered before",
  staged(async (stage, c) => {
    const [name, loaded] = ["wp_tearing_control_manager_v1", []];
    const get = stage.compositor.offer({ name, version: 1, privileged: true }, () => {
      loaded.push(new Global(stage.display, builtinInterface(name), { version: 1, privileged: true }));
      return loaded[0];
    });
    const show = stage.display.addGlobalFilter((client, global) => client === c.client || !global.privileged);
    expect([namesOf(await stage.join()).includes(name), loaded]).toEqual([false, []]);
    show();
    await c.sync();
    c.bind(name);
    c.bind(name);
    await c.sync();
    expect([get().resources.length, loaded.length, namesOf(c).filter((one) => one === name).length]).toEqual([2, 1, 1]);
  }),
);

test("a global that is requested must exist", () => {
  expect(() => openStage({ offer: ["zwp_text_input_manger_v2"] })).toThrow("did you mean zwp_text_input_manager_v2?");
  using _ = openStage({ offer: ["wl_shm", "org_kde_kwin_blur_manager"] });
});

test("--restrict hides the privileged globals from the public socket, and not from the socket pair", async () => {
  const rows = await documented();
  const listed = async (...flags) => {
    const { stdout } = await wltk(["serve", "--restrict", ...flags, "--", "wayland-info"]);
    return [...stdout.matchAll(/^interface: '(\w+)'/gm)].map(([, name]) => name).sort();
  };
  const names = (some) => some.map(({ name }) => name).sort();
  const open = await listed();
  expect(open).toEqual(names(rows.filter(({ privileged }) => !privileged)));
  expect(await listed("--socketpair")).toEqual(names(rows));
  expect(open.filter((name) => /capture|copy|virtual|control|foreign|input_method|zwlr_output/.test(name))).toEqual([]);
});

test("a client has credentials, and cannot bind a hidden global by its number", async () => {
  using folder = tempFolder();
  using stage = openStage({ restrict: true });
  stage.display.listen({ socket: folder.file("display") });
  const [trusted, stranger] = [await stage.join(), await stage.join({ display: folder.file("display") })];
  expect([trusted.client.trusted, stranger.client.trusted]).toEqual([true, false]);
  expect(stranger.client.credentials).toEqual({ pid: process.pid, uid: process.getuid(), gid: process.getgid() });
  const iface = builtinInterface("zwlr_screencopy_manager_v1");
  stranger.connection.registry.bind(iface, { global: trusted.connection.registry.list(iface)[0] });
  expect(await failureOf(stage.sync)).toMatchObject({ code: "protocol", interfaceName: "wl_registry" });
});

test("a global filter lasts until it is removed", async () => {
  using stage = openStage();
  const remove = stage.display.addGlobalFilter((_, global) => global.interface !== WlSeat);
  expect(namesOf(await stage.join())).not.toContain("wl_seat");
  remove();
  expect(namesOf(await stage.join())).toContain("wl_seat");
});

test.each(
  Object.entries({
    "a request": (surface, fail) => surface.resource.handle({ commit: fail }),
    "a commit": (surface, fail) => surface.on("commit", fail),
    "the end of an object": (surface, fail) => surface.onDestroy(fail),
  }),
)("a handler that throws on %s costs that client its connection, and nothing more", (_, plant) =>
  staged(async (stage, bystander) => {
    const c = await stage.join();
    await bystander.window();
    await c.window();
    const surface = c.surface();
    await c.sync();
    plant(c.served(surface), () => {
      throw new Error("planted");
    });
    surface.commit();
    surface.destroy();
    expect((await failureOf(stage.sync)).message).toContain("planted");
    await bystander.window();
    expect(stage.faults.splice(0).map(({ message }) => message)).toEqual(["planted"]);
    expect([stage.display.clients.size, stage.layout()]).toEqual([1, ["0,0 100x100", "32,32 100x100"]]);
  })(),
);
