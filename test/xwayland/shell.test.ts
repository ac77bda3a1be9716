import { expect, test } from "bun:test";
import { connect } from "wltk/client";
import { WlCompositor, WlSubcompositor } from "wltk/protocols/wayland";
import { XwaylandShellV1, XwaylandSurfaceV1 } from "wltk/protocols/xwayland-shell-v1";
import { Destroyable } from "../../src/lib/base/lifetime";
import { Compositor } from "../../src/lib/compositor/compositor";
import { SurfaceMatcher } from "../../src/lib/xwayland/surface-matcher";

/** A compositor, and a client in Xwayland's place: Debian 12's is too old to speak xwayland-shell. */
async function setUp() {
  const compositor = new Compositor();
  const socket = compositor.display.connect();
  const matcher = new SurfaceMatcher([...compositor.display.clients][0], compositor.surfaces);
  const violation = new Promise((resolve) => compositor.display.on("violation", resolve));
  const connection = (await connect({ fd: socket.take() })).destroyWith(compositor);
  const { registry } = connection;
  const [factory, shell] = [registry.bind(WlCompositor), registry.bind(XwaylandShellV1)];
  const dispose = () => compositor.destroy();
  return { compositor, matcher, violation, connection, factory, shell, [Symbol.dispose]: dispose };
}

test("a serial names a surface from its commit on, whichever of the two messages comes first", async () => {
  using rig = await setUp();
  const { matcher, connection, factory, shell } = rig;
  const found = [];
  const find = (waiter = new Destroyable()) =>
    matcher.find(2n ** 32n + 7n, waiter, ({ resource }) => found.push(resource.id));
  const gone = new Destroyable();
  find();
  find(gone);
  gone.destroy();
  const surface = factory.createSurface();
  shell.getXwaylandSurface(surface).setSerial(7, 1);
  await connection.roundtrip();
  expect(found).toEqual([]);
  surface.commit();
  await connection.roundtrip();
  find();
  expect(found).toEqual([surface.id, surface.id]);
});

test("no other client sees the global", async () => {
  using rig = await setUp();
  using other = await connect({ fd: rig.compositor.display.connect().take() });
  expect(() => other.registry.bind(XwaylandShellV1)).toThrow("xwayland_shell_v1");
});

test.each([
  [
    "a serial of 0",
    XwaylandSurfaceV1.Error.invalidSerial,
    ({ shell }, surface) => shell.getXwaylandSurface(surface).setSerial(0, 0),
  ],
  [
    "a second serial",
    XwaylandSurfaceV1.Error.alreadyAssociated,
    ({ shell }, surface) => {
      const role = shell.getXwaylandSurface(surface);
      for (const serial of [1, 2]) {
        role.setSerial(serial, 0);
        surface.commit();
      }
    },
  ],
  [
    "a surface with another role",
    XwaylandShellV1.Error.role,
    ({ connection, factory, shell }, surface) => {
      connection.registry.bind(WlSubcompositor).getSubsurface(surface, factory.createSurface());
      shell.getXwaylandSurface(surface);
    },
  ],
])("%s is a protocol error", async (_, errorCode, offend) => {
  using rig = await setUp();
  offend(rig, rig.factory.createSurface());
  await expect(rig.connection.roundtrip()).rejects.toThrow();
  expect(await rig.violation).toMatchObject({ errorCode });
});
