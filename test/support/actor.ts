// A client that a test scripts request by request, on any compositor.

import { ShmBuffer, unpackUint32 } from "../../src/lib/client/index";
import { builtinInterface } from "../../src/lib/protocol/builtin";

/** Arguments that differ from run to run. */
const UNSTABLE = /^(serial|time|fd|utime_..|tv_.*)$/;

/**
 * Notes the events of some proxies, and of those that their events create, as lines like `enter wl_surface 5 8`.
 * `take` empties the log; `last` has the arguments of each event's latest, and `made` each interface's new proxies.
 */
export function record(...proxies) {
  const lines = [];
  const log = {
    last: {},
    made: {},
    take: (pattern = /./) => lines.splice(0).filter((line) => pattern.test(line)),
  };
  const show = (value) =>
    value instanceof Uint8Array ? `[${unpackUint32(value)}]` : (value?.interface?.name ?? value);
  const watch = (proxy) => {
    for (const { key, args, creates } of proxy.interface.events) {
      proxy.on(key, (...values) => {
        log.last[key] = values;
        lines.push(
          [
            key,
            ...values
              .filter((_, i) => !UNSTABLE.test(args[i].name))
              .map(show)
              .map(String),
          ].join(" "),
        );
        const child = values[creates];
        if (!child) return;
        log.made[child.interface.name] = [...(log.made[child.interface.name] ?? []), child];
        watch(child);
      });
    }
  };
  proxies.forEach(watch);
  return log;
}

/** Each global is also a property, such as `actor.wl_seat`, which binds it at first use. */
export function actorOn(connection, sync = () => connection.roundtrip()) {
  const actor = {
    connection,
    sync,
    bind: (name, maxVersion = undefined) => connection.registry.bind(builtinInterface(name), { maxVersion }),
    outputs: () =>
      connection.registry
        .list(builtinInterface("wl_output"))
        .map((global) => connection.registry.bind(builtinInterface("wl_output"), { global })),
    surface: () => actor.wl_compositor.createSurface(),

    /** `paint` is a premultiplied ARGB word, or gives one for each x and y. */
    buffer(width = 100, height = 100, paint = 0xffff0000, format = 0) {
      const buffer = new ShmBuffer(actor.wl_shm, { width, height, format });
      const words = new Uint32Array(buffer.data.buffer);
      if (typeof paint === "number") words.fill(paint);
      else for (let i = 0; i < words.length; i++) words[i] = paint(i % width, Math.floor(i / width));
      return Object.assign(buffer, { words });
    },

    /** Commits a new buffer. */
    draw(surface, ...look) {
      const buffer = actor.buffer(...look);
      surface.attach(buffer.proxy, 0, 0);
      surface.damage(0, 0, 2 ** 31 - 1, 2 ** 31 - 1);
      surface.commit();
      return buffer;
    },

    region(...rect) {
      const region = actor.wl_compositor.createRegion();
      region.add(...rect);
      return region;
    },

    subsurface(parent, x = 0, y = 0) {
      const surface = actor.surface();
      const role = actor.wl_subcompositor.getSubsurface(surface, parent);
      role.setPosition(x, y);
      return { surface, role };
    },

    /** `calls` holds the arguments of each request, by its name. */
    positioner(calls = {}) {
      const positioner = actor.xdg_wm_base.createPositioner();
      const defaults = { setSize: [40, 30], setAnchorRect: [10, 10, 20, 20], setAnchor: [8], setGravity: [8] };
      return send(positioner, { ...defaults, ...calls });
    },

    toplevel: (calls = {}) => xdgRole((base) => send(base.getToplevel(), calls)),
    popup: (parent, calls = {}) => xdgRole((base) => base.getPopup(parent?.base ?? null, actor.positioner(calls))),

    layer(calls = { setSize: [100, 100] }, layer = 2, output = null) {
      const surface = actor.surface();
      const role = send(actor.zwlr_layer_shell_v1.getLayerSurface(surface, output, layer, "test"), calls);
      return shellSurface(surface, role, role);
    },

    /** A mapped window. */
    window: (...look) => actor.toplevel().map(...look),
  };

  function xdgRole(create) {
    const surface = actor.surface();
    const base = actor.xdg_wm_base.getXdgSurface(surface);
    return shellSurface(surface, base, create(base));
  }

  function shellSurface(surface, base, role) {
    let serial = null;
    base.on("configure", (newest) => {
      serial = newest;
    });
    const self = {
      surface,
      base,
      role,
      log: record(role),
      /** Acknowledges the newest configure, and draws. */
      async answer(...look) {
        await sync();
        if (serial !== null) base.ackConfigure(serial);
        serial = null;
        self.buffer = actor.draw(surface, ...look);
        await sync();
        return self;
      },
      map(...look) {
        surface.commit();
        return self.answer(...look);
      },
    };
    return self;
  }

  for (const { interface: name } of connection.registry.globals) {
    let proxy = null;
    Object.defineProperty(actor, name, { configurable: true, get: () => (proxy ??= actor.bind(name)) });
  }
  return actor;
}

function send(proxy, calls) {
  for (const [name, args] of Object.entries(calls)) proxy[name](...args);
  return proxy;
}
