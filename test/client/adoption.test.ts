import { dlopen } from "bun:ffi";
import { afterAll, beforeAll, expect, test } from "bun:test";
import { WlCompositor, WlRegion, WlSurface } from "../../protocols/wayland";
import { adoptDisplay, connect, ProtocolError } from "../../src/lib/client/index";
import { colorAt, failureOf, lineReader } from "../support/probe";
import { cleanEnv, ROOT, until } from "../support/run";
import { startSway } from "../support/sway";

const c = dlopen("libwayland-client.so.0", {
  wl_display_connect: { args: ["ptr"], returns: "ptr" },
  wl_display_disconnect: { args: ["ptr"] },
  wl_display_roundtrip: { args: ["ptr"], returns: "i32" },
  wl_proxy_get_id: { args: ["ptr"], returns: "u32" },
}).symbols;

let sway: Awaited<ReturnType<typeof startSway>>;
beforeAll(async () => {
  sway = await startSway();
});
afterAll(() => sway[Symbol.asyncDispose]());

function foreignDisplay() {
  const pointer = c.wl_display_connect(Buffer.from(`${sway.display}\0`));
  return { pointer, [Symbol.dispose]: () => c.wl_display_disconnect(pointer) };
}

test("an adopted display has a queue of its own, and outlives the connection", async () => {
  using owner = foreignDisplay();
  const connection = await adoptDisplay(owner.pointer);
  expect(connection.display.pointer).toBe(owner.pointer);
  let done = false;
  connection.display.sync().on("done", () => (done = true));
  // The owner takes the answer off the socket, but does not deliver it.
  c.wl_display_roundtrip(owner.pointer);
  expect(done).toBe(false);
  await until(() => done);

  const compositor = connection.registry.bind(WlCompositor);
  for (let count = 0; count < 5000; count++) compositor.createRegion();
  connection.destroy();
  expect(c.wl_display_roundtrip(owner.pointer)).toBeGreaterThanOrEqual(0);
});

test("an adopted object can be used but not destroyed", async () => {
  using owner = await connect({ display: sway.display });
  const original = owner.registry.bind(WlCompositor).createSurface();
  expect(c.wl_proxy_get_id(original.pointer)).toBe(original.id);
  {
    using guest = await adoptDisplay(owner.display.pointer);
    const surface = guest.adopt(WlSurface, original.pointer);
    expect([surface.id, surface.version, surface.pointer]).toEqual([original.id, original.version, original.pointer]);
    expect(guest.adopt(WlSurface, BigInt(original.pointer))).toBe(surface);
    expect(() => guest.adopt(WlRegion, original.pointer)).toThrow("the pointer is a wl_surface, not a wl_region");
    expect(() => guest.adopt(WlSurface, 0)).toThrow("0 is not the address of a wl_surface");
    expect((await failureOf(() => adoptDisplay(original.pointer))).message).toContain("not a wl_display");
    expect(() => surface.request("destroy")).toThrow("only its owner");
    surface.setInputRegion(guest.registry.bind(WlCompositor).createRegion());
    await guest.roundtrip();
  }
  original.commit();
  await owner.roundtrip();
});

test("a protocol error that the owner reads ends the adopted connection", async () => {
  using owner = foreignDisplay();
  using connection = await adoptDisplay(owner.pointer);
  connection.registry.bind(WlCompositor).createSurface().setBufferScale(0);
  expect(c.wl_display_roundtrip(owner.pointer)).toBe(-1);
  await until(() => connection.destroyed);
  expect(connection.error).toBeInstanceOf(ProtocolError);
  expect(connection.error.errorName).toBe("invalid_scale");
});

test("draws into a window of GTK's, and leaves it intact", async () => {
  await using guest = Bun.spawn([process.execPath, `${ROOT}/test/support/gtk-guest.ts`], {
    env: cleanEnv(sway.env),
    stdin: "pipe",
  });
  await until(async () => (await colorAt(sway.env, 250, 250)) === "ff0000");
  const background = await colorAt(sway.env, 450, 450);
  guest.stdin.write("\n");
  expect(await lineReader(guest.stdout)()).toBe("GTK is still connected");
  await until(async () => (await colorAt(sway.env, 250, 250)) === background);
});
