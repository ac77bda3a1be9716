// Each limit lets its last in, and refuses the next with an error that names it.

import { expect, test } from "bun:test";
import { MAX_OUTPUTS } from "../../src/lib/compositor/output-spec";
import { createMemoryFile } from "../../src/lib/ffi/fd";
import { MAX_SIDE } from "../../src/lib/image/pixels";
import { MAX_KEYMAP_SIZE } from "../../src/lib/keymap/keymap";
import { LIMITS } from "../../src/lib/server/core/limits";
import { ROOT, run, WLTK } from "../support/run";
import * as acts from "./acts";
import { CAPS, refuses, repeat, survives } from "./arena";

/** `prepare` returns a function that uses one more, having used up `spent` itself. */
function limited(what, limit, prepare, spent = 0) {
  refuses(`${limit} ${what}`, `over the limit of ${limit} ${what}`, (client, arena) => {
    client.roundtrip();
    const more = prepare(client);
    repeat(limit - spent, more);
    client.roundtrip();
    arena.draw();
    more(limit);
  });
}

/** Makes each of the last one. */
function chain(first, next) {
  let last = first;
  return () => {
    last = next(last);
  };
}

/** Runs a shell command, in which $0 is wltk, under the arena's caps. */
function capped(command) {
  return run(["prlimit", ...CAPS, "sh", "-c", command, WLTK]);
}

function outputSource(client) {
  return client.use("ext_output_image_capture_source_manager_v1").createSource(client.use("wl_output"));
}

refuses("objects", `over the limit of ${LIMITS.objects} objects`, (client) => {
  const compositor = client.use("wl_compositor");
  repeat(LIMITS.objects - 1, () => compositor.createRegion());
  client.roundtrip();
  compositor.createRegion();
});

const KINDS = {
  wl_surface: (client) => () => acts.newSurface(client),
  xdg_surface(client) {
    const buffer = acts.solidBuffer(client, 10, 10);
    return () => {
      const surface = acts.newSurface(client);
      client.use("xdg_wm_base").getXdgSurface(surface).getToplevel();
      surface.commit();
      acts.show(surface, buffer);
    };
  },
  zwlr_layer_surface_v1(client) {
    const buffer = acts.solidBuffer(client, 30, 30);
    return () => {
      const surface = acts.newSurface(client);
      client.use("zwlr_layer_shell_v1").getLayerSurface(surface, null, 2, "").setSize(30, 30);
      surface.commit();
      acts.show(surface, buffer);
    };
  },
  zwp_virtual_keyboard_v1: (client) => () => acts.newKeyboard(client),
  ext_image_copy_capture_session_v1(client) {
    const source = outputSource(client);
    return () => client.use("ext_image_copy_capture_manager_v1").createSession(source, 0);
  },
  ext_image_copy_capture_cursor_session_v1(client) {
    const [source, pointer] = [outputSource(client), client.use("wl_seat").getPointer()];
    return () => client.use("ext_image_copy_capture_manager_v1").createPointerCursorSession(source, pointer);
  },
  zwlr_screencopy_frame_v1: (client) => () =>
    client.use("zwlr_screencopy_manager_v1").captureOutput(0, client.use("wl_output")),
};

for (const [kind, limit] of Object.entries(LIMITS.objectsOfKind)) limited(`${kind} objects`, limit, KINDS[kind]);

limited(
  "registries",
  LIMITS.registries,
  (client) => (index) => {
    client.display.getRegistry();
    if (index % 100 === 0) client.roundtrip();
  },
  1,
);

limited("shm pools", LIMITS.shmPools, (client) => () => acts.newPool(client, 4096));

refuses("shm pools of all clients together", `${LIMITS.shmPoolsInAll} shm pools in all`, (last, arena) => {
  const others = repeat(LIMITS.shmPoolsInAll / LIMITS.shmPools, () => arena.connect());
  for (const client of others) {
    repeat(LIMITS.shmPools - 100, () => acts.newPool(client, 4096));
    client.roundtrip();
  }
  repeat(LIMITS.shmPools, () => acts.newPool(last, 4096));
});

refuses("bytes of shm", `over the limit of ${LIMITS.shmBytes} bytes of shm`, (client) => {
  repeat(LIMITS.shmBytes / 2 ** 30, () => acts.newPool(client, 2 ** 30));
  client.roundtrip();
  acts.newPool(client, 1);
});

refuses("the side of a buffer", `over the limit of ${MAX_SIDE} pixels`, (client) => {
  acts.openWindow(client, acts.solidBuffer(client, MAX_SIDE, 1));
  acts.colorAt(client, 0, 0);
  acts.solidBuffer(client, 1, MAX_SIDE + 1);
});

survives("the largest buffer is shown without being copied", (client) => {
  using file = createMemoryFile("client-pixels", MAX_SIDE ** 2 * 4);
  acts.openWindow(client, acts.bufferIn(client, file, MAX_SIDE, MAX_SIDE)).buffer.destroy();
  expect(acts.colorAt(client, 600, 400)).toBe(0);
});

limited("levels of subsurfaces", LIMITS.treeDepth, (client) =>
  chain(acts.openWindow(client), ({ surface }) => acts.addSubsurface(client, surface)),
);

limited("levels of popups", LIMITS.treeDepth, (client) =>
  chain(acts.openWindow(client), ({ xdgSurface }) => {
    const child = client.use("xdg_wm_base").getXdgSurface(acts.newSurface(client));
    child.getPopup(xdgSurface, acts.newPositioner(client));
    return { xdgSurface: child };
  }),
);

limited("subsurfaces of one surface", LIMITS.subsurfacesPerParent, (client) => {
  const [{ surface }, buffer] = [acts.openWindow(client), acts.solidBuffer(client, 10, 10)];
  return () => acts.addSubsurface(client, surface, buffer);
});

limited(
  "rectangles in a region",
  LIMITS.regionRects,
  (client) => {
    const region = client.use("wl_compositor").createRegion();
    region.add(0, 0, 2 ** 20, 1);
    return (index) => region.subtract(2 * index + 1, 0, 1, 1);
  },
  1,
);

limited("blocked commits", LIMITS.blockedCommits, (client) => {
  const surface = acts.newSurface(client);
  const timer = client.use("wp_commit_timing_manager_v1").getTimer(surface);
  return () => {
    timer.setTimestamp(1, 0, 0);
    surface.commit();
  };
});

limited("sandboxes in all", LIMITS.sandboxes, (client) => () => acts.newSandbox(client));

limited(
  "MIME types",
  LIMITS.mimeTypes,
  (client) => {
    const source = acts.newDataSource(client);
    return (index) => source.offer(`type/${index}`);
  },
  1,
);

refuses("bytes of text", `over the limit of ${LIMITS.textBytes} bytes of text`, (client) => {
  const source = acts.newDataSource(client);
  source.offer("x".repeat(LIMITS.textBytes));
  client.roundtrip();
  source.offer("x".repeat(LIMITS.textBytes + 1));
});

survives("a title that is too long is cut", (client, { healthy }) => {
  acts.openWindow(client).toplevel.setTitle("x".repeat(LIMITS.textBytes + 50));
  client.roundtrip();
  const list = healthy.use("ext_foreign_toplevel_list_v1");
  healthy.roundtrip();
  expect(list.last.toplevel[0].last.title[0]).toHaveLength(LIMITS.textBytes);
});

survives(
  "configures that are never acknowledged are forgotten, and a late answer is no fault",
  async (client, arena) => {
    const { toplevel, xdgSurface } = acts.openWindow(client);
    client.roundtrip();
    const [[early], before] = [xdgSurface.last.configure, await arena.usage()];
    repeat(50 * LIMITS.pendingConfigures, () => toplevel.unsetMaximized());
    xdgSurface.ackConfigure(early);
    client.roundtrip();
    expect((await arena.usage()).objects - before.objects).toBeLessThan(10 * LIMITS.pendingConfigures);
  },
);

refuses("the size of a keymap", /over the limit of 4 MiB/, (client) => {
  acts.newKeyboard(client, Buffer.from(acts.KEYMAP), MAX_KEYMAP_SIZE);
  client.roundtrip();
  acts.newKeyboard(client, Buffer.from(acts.KEYMAP), MAX_KEYMAP_SIZE + 1);
});

survives("a client cannot configure an output beyond the limit", (client) => {
  const manager = client.use("zwlr_output_manager_v1");
  const [serial] = manager.take("done");
  const propose = (side, request) => {
    const configuration = manager.createConfiguration(serial);
    configuration.enableHead(manager.last.head[0]).setCustomMode(side, side, 0);
    configuration[request]();
    client.roundtrip();
    return Object.keys(configuration.last);
  };
  expect(propose(MAX_SIDE, "test")).toEqual(["succeeded"]);
  expect(propose(MAX_SIDE + 1, "apply")).toEqual(["failed"]);
});

test("serve refuses outputs that are too large or too many", async () => {
  const serve = (...sizes) => capped(`"$0" serve --socketpair --size=${sizes.join(" --size=")} -- true`);
  expect((await serve(...Array(MAX_OUTPUTS).fill(`${MAX_SIDE}x${MAX_SIDE}`))).status).toBe(0);
  expect((await serve(`${MAX_SIDE + 1}x1`)).stderr).toContain(`1 to ${MAX_SIDE} pixels`);
  expect((await serve(...Array(MAX_OUTPUTS + 1).fill("1x1"))).stderr).toContain(`${MAX_OUTPUTS} outputs at most`);
});

test("endless XML is refused", async () => {
  expect((await capped('yes "<protocol>" | "$0" scan /dev/stdin')).stderr).toContain("over the limit of 4 MiB");
});

test("a log line of half a gigabyte is skipped, and the next is read", async () => {
  const log = '(head -c 512M /dev/zero; echo; echo "[1.000] wl_pointer#5.frame()")';
  const { stdout, stderr } = await capped(`${log} | "$0" trace --load -`);
  expect(stdout).toContain("wl_pointer#5.frame()");
  expect(stderr).toContain("1 over the limit of 1048576 characters");
});

test("the manual states every limit", async () => {
  const manual = await Bun.file(`${ROOT}/docs/limits.md`).text();
  const { objectsOfKind, shmBytes, unreadBytes, heldBytes, ...counts } = LIMITS;
  const figures = [...Object.values(counts), ...Object.values(objectsOfKind), MAX_SIDE, MAX_OUTPUTS];
  for (const figure of figures) expect(manual).toContain(` ${figure.toLocaleString("en")} `);
  for (const kind of Object.keys(objectsOfKind)) expect(manual).toContain(kind);
  expect(manual).toContain(`${shmBytes / 2 ** 30} GiB`);
  for (const bytes of [unreadBytes, heldBytes]) expect(manual).toContain(`${bytes / 2 ** 20} MiB`);
});
