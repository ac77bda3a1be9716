// Each error that the protocols name, and a request that earns it.

import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { createMemoryFile, createPipe } from "../../src/lib/ffi/fd";
import { builtinInterface, builtinInterfaceNames, builtinModuleOf } from "../../src/lib/protocol/builtin";
import { camelCase } from "../../src/lib/protocol/names";
import { record } from "../support/actor";
import { failureOf } from "../support/probe";
import { openStage, staged } from "../support/stage";

function twice(action) {
  action();
  action();
}

function pool(c, size = 400, fileSize = size) {
  using file = createMemoryFile("test", fileSize);
  return c.wl_shm.createPool(file.number, size);
}

function drawn(c) {
  const surface = c.surface();
  c.draw(surface);
  return surface;
}

function viewport(c, use) {
  const surface = c.surface();
  use(c.wp_viewporter.getViewport(surface), surface);
}

const xdgSurface = (c, surface = c.surface()) => c.xdg_wm_base.getXdgSurface(surface);
const child = (c) => c.subsurface(c.surface());
const decorate = (c, { role } = c.toplevel()) => c.zxdg_decoration_manager_v1.getToplevelDecoration(role);
const dataDevice = (c) => c.wl_data_device_manager.getDataDevice(c.wl_seat);
const dataSource = (c) => c.wl_data_device_manager.createDataSource();
const virtualPointer = (c) => c.zwlr_virtual_pointer_manager_v1.createVirtualPointer(null);
const screencopy = (c) => c.zwlr_screencopy_manager_v1.captureOutput(0, c.wl_output);
const captureSource = (c) => c.ext_output_image_capture_source_manager_v1.createSource(c.wl_output);
const session = (c, options = 0) => c.ext_image_copy_capture_manager_v1.createSession(captureSource(c), options);

async function menu(c, parent) {
  const popup = c.popup(parent);
  popup.role.grab(c.wl_seat, 0);
  return await popup.map();
}

async function made(c, proxy, name) {
  const log = record(proxy);
  await c.sync();
  return log.made[name][0];
}

async function selectionOffer(c) {
  await c.window();
  const device = dataDevice(c);
  device.setSelection(dataSource(c), 0);
  return await made(c, device, "wl_data_offer");
}

async function dragOffer(c, stage, actions = 1) {
  const { surface } = await c.window();
  const pointer = record(c.wl_seat.getPointer());
  await stage.moveTo(5, 5);
  await stage.press();
  const [device, source] = [dataDevice(c), dataSource(c)];
  source.setActions(actions);
  device.startDrag(source, surface, null, pointer.last.button[0]);
  return await made(c, device, "wl_data_offer");
}

async function droppedOffer(c, stage, action) {
  const offer = await dragOffer(c, stage, action);
  offer.accept(0, "text/plain");
  offer.setActions(action, action);
  await stage.release();
  return offer;
}

/** A configuration of two heads. */
async function configuration(c, stage) {
  stage.screens.add({ width: 50, height: 50 });
  const log = record(c.zwlr_output_manager_v1);
  await c.sync();
  const config = c.zwlr_output_manager_v1.createConfiguration(log.last.done[0]);
  return { config, heads: log.made.zwlr_output_head_v1, modes: log.made.zwlr_output_mode_v1 };
}

const onHead = (use) => async (c, stage) => {
  const { config, heads, modes } = await configuration(c, stage);
  use(config.enableHead(heads[0]), modes);
};

const dataControl = (prefix) => ({
  [`${prefix}_data_control_device_v1.usedSource`](c) {
    const manager = c[`${prefix}_data_control_manager_v1`];
    const [device, source] = [manager.getDataDevice(c.wl_seat), manager.createDataSource()];
    device.setSelection(source);
    device.setPrimarySelection(source);
  },
  [`${prefix}_data_control_source_v1.invalidOffer`](c) {
    const manager = c[`${prefix}_data_control_manager_v1`];
    const source = manager.createDataSource();
    manager.getDataDevice(c.wl_seat).setSelection(source);
    source.offer("text/plain");
  },
});

/** `INTERFACE.ERROR`, then perhaps `on` the interface of the object that gets it, and after a colon a remark. */
const CASES = {
  "wl_shm.invalidFormat on wl_shm_pool": (c) => pool(c).createBuffer(0, 10, 10, 40, 99),
  "wl_shm.invalidStride: an empty pool": (c) => pool(c, 0),
  "wl_shm.invalidStride on wl_shm_pool: short rows": (c) => pool(c).createBuffer(0, 10, 10, 39, 0),
  "wl_shm.invalidStride on wl_shm_pool: past the end": (c) => pool(c).createBuffer(4, 10, 10, 40, 0),
  "wl_shm.invalidFd: a pipe"(c) {
    const ends = createPipe();
    c.wl_shm.createPool(ends[0].number, 400);
    for (const end of ends) end.close();
  },
  "wl_shm.invalidFd on wl_shm_pool: shrinking": (c) => pool(c).resize(4),
  "wl_surface.invalidScale": (c) => c.surface().setBufferScale(0),
  "wl_surface.invalidTransform": (c) => c.surface().setBufferTransform(8),
  "wl_surface.invalidOffset": (c) => c.surface().attach(null, 1, 0),
  "wl_surface.invalidSize"(c) {
    const { surface } = child(c);
    surface.setBufferScale(3);
    c.draw(surface);
  },
  "wl_surface.defunctRoleObject": (c) => c.toplevel().surface.destroy(),
  "wl_subcompositor.badSurface": (c) => c.wl_subcompositor.getSubsurface(c.toplevel().surface, c.surface()),
  "wl_subcompositor.badParent"(c) {
    const top = c.surface();
    c.wl_subcompositor.getSubsurface(top, c.subsurface(top).surface);
  },
  "wl_subsurface.badSurface": (c) => child(c).role.placeAbove(c.surface()),
  "wl_pointer.role": (c) => c.wl_seat.getPointer().setCursor(0, child(c).surface, 0, 0),

  "wl_data_device.role": (c) => dataDevice(c).startDrag(null, c.surface(), child(c).surface, 0),
  "wl_data_device.usedSource"(c) {
    const source = dataSource(c);
    dataDevice(c).setSelection(source, 0);
    dataDevice(c).startDrag(source, c.surface(), null, 0);
  },
  "wl_data_source.invalidActionMask": (c) => dataSource(c).setActions(8),
  "wl_data_source.invalidSource: a drag's on the clipboard"(c) {
    const source = dataSource(c);
    source.setActions(1);
    dataDevice(c).setSelection(source, 0);
  },
  "wl_data_offer.invalidFinish: on the clipboard": async (c) => (await selectionOffer(c)).finish(),
  "wl_data_offer.invalidFinish: before the drop": async (c, stage) => (await dragOffer(c, stage)).finish(),
  async "wl_data_offer.invalidFinish: twice"(c, stage) {
    const offer = await droppedOffer(c, stage, 1);
    twice(() => offer.finish());
  },
  "wl_data_offer.invalidOffer: on the clipboard": async (c) => (await selectionOffer(c)).setActions(1, 1),
  async "wl_data_offer.invalidOffer: after finish"(c, stage) {
    const offer = await droppedOffer(c, stage, 1);
    offer.finish();
    offer.setActions(1, 1);
  },
  "wl_data_offer.invalidActionMask": async (c, stage) => (await dragOffer(c, stage)).setActions(8, 0),
  "wl_data_offer.invalidAction: two preferred": async (c, stage) => (await dragOffer(c, stage)).setActions(3, 3),
  "wl_data_offer.invalidAction: asked, and not the source's": async (c, stage) =>
    (await droppedOffer(c, stage, 4)).setActions(2, 2),
  ...dataControl("ext"),
  ...dataControl("zwlr"),

  "wp_viewporter.viewportExists": (c) => viewport(c, (_, surface) => c.wp_viewporter.getViewport(surface)),
  "wp_viewport.badValue: source": (c) => viewport(c, (v) => v.setSource(-1, 0, 5, 5)),
  "wp_viewport.badValue: destination": (c) => viewport(c, (v) => v.setDestination(0, 5)),
  "wp_viewport.badSize": (c) => viewport(c, (v, surface) => [v.setSource(0, 0, 1.5, 1), c.draw(surface)]),
  "wp_viewport.outOfBuffer": (c) => viewport(c, (v, surface) => [v.setSource(1, 0, 100, 1), c.draw(surface)]),
  "wp_viewport.noSurface": (c) => viewport(c, (v, surface) => [surface.destroy(), v.setDestination(1, 1)]),
  "wp_fractional_scale_manager_v1.fractionalScaleExists"(c) {
    const surface = c.surface();
    twice(() => c.wp_fractional_scale_manager_v1.getFractionalScale(surface));
  },

  "xdg_wm_base.role": (c) => xdgSurface(c, child(c).surface),
  "xdg_wm_base.defunctSurfaces": (c) => [c.toplevel(), c.xdg_wm_base.destroy()],
  "xdg_wm_base.invalidSurfaceState": (c) => xdgSurface(c, drawn(c)),
  "xdg_wm_base.invalidPopupParent: none": (c) => c.popup(null).surface.commit(),
  "xdg_wm_base.invalidPopupParent: without a role": (c) => c.popup({ base: xdgSurface(c) }),
  "xdg_wm_base.invalidPositioner": (c) => xdgSurface(c).getPopup(null, c.xdg_wm_base.createPositioner()),
  async "xdg_wm_base.notTheTopmostPopup"(c) {
    const first = await menu(c, await c.window());
    await menu(c, first);
    first.role.destroy();
  },
  "xdg_positioner.invalidInput: size": (c) => c.positioner({ setSize: [0, 1] }),
  "xdg_positioner.invalidInput: anchor rectangle": (c) => c.positioner({ setAnchorRect: [0, 0, -1, 1] }),
  "xdg_positioner.invalidInput: gravity": (c) => c.positioner({ setGravity: [9] }),
  "xdg_surface.notConstructed": (c) => xdgSurface(c).setWindowGeometry(0, 0, 1, 1),
  "xdg_surface.alreadyConstructed": (c) => c.toplevel().base.getToplevel(),
  "xdg_surface.unconfiguredBuffer": (c) => c.draw(c.toplevel().surface),
  "xdg_surface.invalidSerial": (c) => c.toplevel().base.ackConfigure(999),
  "xdg_surface.invalidSize": (c) => c.toplevel().base.setWindowGeometry(0, 0, 0, 1),
  "xdg_surface.defunctRoleObject": (c) => c.toplevel().base.destroy(),
  "xdg_toplevel.invalidResizeEdge": (c) => c.toplevel({ resize: [c.wl_seat, 0, 3] }),
  "xdg_toplevel.invalidSize: negative": (c) => c.toplevel({ setMinSize: [-1, 0] }),
  "xdg_toplevel.invalidSize: crossed": (c) => c.toplevel({ setMinSize: [9, 9], setMaxSize: [9, 8] }).surface.commit(),
  async "xdg_toplevel.invalidParent"(c) {
    const [first, second] = [await c.window(), await c.window()];
    first.role.setParent(second.role);
    second.role.setParent(first.role);
  },
  "xdg_popup.invalidGrab: once mapped": async (c) => (await c.popup(await c.window()).map()).role.grab(c.wl_seat, 0),
  "xdg_popup.invalidGrab: on a tooltip": async (c) => menu(c, await c.popup(await c.window()).map()),

  "zxdg_toplevel_decoration_v1.unconfiguredBuffer": async (c) => decorate(c, await c.window()),
  "zxdg_toplevel_decoration_v1.invalidMode": (c) => decorate(c).setMode(3),
  "zxdg_toplevel_decoration_v1.alreadyConstructed"(c) {
    const window = c.toplevel();
    twice(() => decorate(c, window));
  },
  "zxdg_toplevel_decoration_v1.orphaned"(c) {
    const window = c.toplevel();
    decorate(c, window);
    window.role.destroy();
  },
  "zxdg_exporter_v2.invalidSurface": (c) => c.zxdg_exporter_v2.exportToplevel(c.surface()),
  async "zxdg_imported_v2.invalidSurface"(c) {
    const [handle] = await c.zxdg_exporter_v2.exportToplevel(c.toplevel().surface).next("handle");
    c.zxdg_importer_v2.importToplevel(handle).setParentOf(c.surface());
  },
  "xdg_activation_token_v1.alreadyUsed"(c) {
    const token = c.xdg_activation_v1.getActivationToken();
    twice(() => token.commit());
  },

  "zwlr_layer_shell_v1.role": (c) => c.zwlr_layer_shell_v1.getLayerSurface(child(c).surface, null, 0, ""),
  "zwlr_layer_shell_v1.invalidLayer": (c) => c.layer({}, 4),
  "zwlr_layer_shell_v1.alreadyConstructed": (c) => c.zwlr_layer_shell_v1.getLayerSurface(drawn(c), null, 0, ""),
  "zwlr_layer_surface_v1.invalidSurfaceState: an early buffer": (c) => c.draw(c.layer().surface),
  "zwlr_layer_surface_v1.invalidSurfaceState: a wrong serial": (c) => c.layer({ ackConfigure: [999] }),
  "zwlr_layer_surface_v1.invalidSize": (c) => c.layer({ setSize: [0, 10] }).surface.commit(),
  "zwlr_layer_surface_v1.invalidAnchor": (c) => c.layer({ setAnchor: [16] }),
  "zwlr_layer_surface_v1.invalidKeyboardInteractivity": (c) => c.layer({ setKeyboardInteractivity: [3] }),
  "zwlr_layer_surface_v1.invalidExclusiveEdge": (c) =>
    c.layer({ setSize: [9, 9], setAnchor: [1], setExclusiveEdge: [2] }).surface.commit(),

  "zwp_pointer_constraints_v1.alreadyConstrained"(c) {
    const [surface, pointer] = [c.surface(), c.wl_seat.getPointer()];
    c.zwp_pointer_constraints_v1.lockPointer(surface, pointer, null, 1);
    c.zwp_pointer_constraints_v1.confinePointer(surface, pointer, null, 1);
  },
  "zwp_virtual_keyboard_v1.noKeymap": (c) =>
    c.zwp_virtual_keyboard_manager_v1.createVirtualKeyboard(c.wl_seat).key(0, 30, 1),
  "zwlr_virtual_pointer_v1.invalidAxis": (c) => virtualPointer(c).axis(0, 2, 1),
  "zwlr_virtual_pointer_v1.invalidAxisSource": (c) => virtualPointer(c).axisSource(4),

  "zwlr_screencopy_frame_v1.invalidBuffer": (c) => screencopy(c).copy(c.buffer().proxy),
  "zwlr_screencopy_frame_v1.alreadyUsed"(c) {
    const frame = screencopy(c);
    twice(() => frame.copy(c.buffer(400, 300, 0, 1).proxy));
  },
  "ext_image_copy_capture_manager_v1.invalidOption": (c) => session(c, 2),
  "ext_image_copy_capture_session_v1.duplicateFrame"(c) {
    const one = session(c);
    twice(() => one.createFrame());
  },
  "ext_image_copy_capture_frame_v1.noBuffer": (c) => session(c).createFrame().capture(),
  "ext_image_copy_capture_frame_v1.invalidBufferDamage": (c) => session(c).createFrame().damageBuffer(0, 0, 0, 1),
  "ext_image_copy_capture_frame_v1.alreadyCaptured"(c) {
    const frame = session(c).createFrame();
    frame.attachBuffer(c.buffer().proxy);
    twice(() => frame.capture());
  },
  "ext_image_copy_capture_cursor_session_v1.duplicateSession"(c) {
    const manager = c.ext_image_copy_capture_manager_v1;
    const cursor = manager.createPointerCursorSession(captureSource(c), c.wl_seat.getPointer());
    twice(() => cursor.getCaptureSession());
  },

  async "zwlr_foreign_toplevel_handle_v1.invalidRectangle"(c) {
    const { surface } = await c.window();
    const handle = await made(c, c.zwlr_foreign_toplevel_manager_v1, "zwlr_foreign_toplevel_handle_v1");
    handle.setRectangle(surface, 0, 0, -1, 1);
  },
  async "wltk_control_v1.invalidSize on wltk_window_v1"(c) {
    await c.window();
    (await made(c, c.wltk_control_v1, "wltk_window_v1")).resize(0, 1);
  },

  async "zwlr_output_configuration_v1.alreadyConfiguredHead"(c, stage) {
    const { config, heads } = await configuration(c, stage);
    twice(() => config.disableHead(heads[0]));
  },
  "zwlr_output_configuration_v1.unconfiguredHead": async (c, stage) => (await configuration(c, stage)).config.apply(),
  async "zwlr_output_configuration_v1.alreadyUsed"(c, stage) {
    const { config, heads } = await configuration(c, stage);
    for (const head of heads) config.enableHead(head);
    twice(() => config.test());
  },
  "zwlr_output_configuration_head_v1.alreadySet": onHead((head, [mode]) => [
    head.setMode(mode),
    head.setCustomMode(9, 9, 0),
  ]),
  "zwlr_output_configuration_head_v1.invalidMode": onHead((head, modes) => head.setMode(modes[1])),
  "zwlr_output_configuration_head_v1.invalidCustomMode": onHead((head) => head.setCustomMode(0, 9, 0)),
  "zwlr_output_configuration_head_v1.invalidTransform": onHead((head) => head.setTransform(8)),
  "zwlr_output_configuration_head_v1.invalidScale": onHead((head) => head.setScale(0)),
  "zwlr_output_configuration_head_v1.invalidAdaptiveSyncState": onHead((head) => head.setAdaptiveSync(2)),
};

const CANNOT_HAPPEN = {
  wl_display: "libwayland's own, and the limits",
  wl_shell: "not offered",
  "wl_seat.missingCapability": "the seat always has all three",
  wp_presentation: "no request takes a timestamp or a flag",
  "wp_security_context_manager_v1.nested": "a sandboxed client does not see the global",
  "wp_security_context_v1.invalidMetadata": "there is nothing to hold it against",
  "xdg_wm_base.unresponsive": "a stopped program keeps its connection",
  "zwp_virtual_keyboard_manager_v1.unauthorized": "a client that may not type does not see the global",
};

/** Interfaces whose errors another file has, in words of its own. */
const TESTED_IN = {
  zwp_linux_buffer_params_v1: "dmabuf.test.ts",
  zwlr_gamma_control_v1: "output/gamma-control.test.ts",
  zwlr_output_power_v1: "output/output-power.test.ts",
};

test.each(Object.keys(CASES))("%s", async (title) => {
  const [, owner, name, target = owner] = /^(\w+)\.(\w+)(?: on (\w+))?/.exec(title);
  using stage = openStage({ strict: true });
  const [bystander, c] = [await stage.join(), await stage.join()];
  const posted = [];
  // Asked of the server: a client cannot name an object that it has just destroyed.
  stage.display.on("violation", ({ objectId, errorCode }) => {
    posted.push([c.client.resource(objectId)?.interface.name, errorCode]);
  });
  await failureOf(async () => {
    await CASES[title](c, stage);
    await c.sync();
  });
  const code = builtinInterface(owner).Error[name];
  expect(posted).toEqual([[target, code]]);
  expect(c.connection.error).toMatchObject({ code: "protocol", errorCode: code });
  await bystander.window();
});

test(
  "no error of an offered protocol lacks a case",
  staged(
    (_, c) => {
      const offered = new Set(c.connection.registry.globals.map((global) => builtinModuleOf(global.interface)));
      const covered = new Set(Object.keys(CASES).map((title) => title.split(/[ :]/)[0]));
      // The optional protocols have their cases in test files of their own, each under its error's full name.
      for (const file of new Bun.Glob("**/*.test.ts").scanSync({ cwd: import.meta.dir, absolute: true })) {
        const text = readFileSync(file, "utf8");
        if (file === import.meta.path || !text.includes("refusedWith(")) continue;
        for (const [, name, error] of text.matchAll(/"(\w+)\.(\w+)"/g)) covered.add(`${name}.${camelCase(error)}`);
      }
      const errors = builtinInterfaceNames()
        .filter((name) => offered.has(builtinModuleOf(name)) && !CANNOT_HAPPEN[name] && !TESTED_IN[name])
        .flatMap((name) =>
          Object.keys(builtinInterface(name).Error ?? {}).map((error) => `${name}.${camelCase(error)}`),
        );
      expect(errors.length).toBeGreaterThan(70);
      expect(errors.filter((error) => !covered.has(error) && !CANNOT_HAPPEN[error])).toEqual([]);
    },
    { offer: ["all"] },
  ),
);

// docs/protocols.md lists these.
test.each(
  Object.entries({
    "a window's buffer before its first configure": (c) => c.draw(c.toplevel().surface),
    "a layer surface's buffer before its first configure": (c) => c.draw(c.layer().surface),
    "a surface of version 5 that goes before its role object"(c) {
      const surface = c.bind("wl_compositor", 5).createSurface();
      xdgSurface(c, surface).getToplevel();
      surface.destroy();
    },
    "a cursor whose size does not divide by its scale"(c) {
      const surface = c.surface();
      c.wl_seat.getPointer().setCursor(0, surface, 0, 0);
      surface.setBufferScale(2);
      c.draw(surface, 25, 25);
    },
    "one source put on the clipboard twice"(c) {
      const source = dataSource(c);
      twice(() => dataDevice(c).setSelection(source, 0));
    },
    "an anchor rectangle without area": async (c) => c.popup(await c.window(), { setAnchorRect: [5, 5, 0, 0] }).map(),
    async "two menus on one parent"(c) {
      const window = await c.window();
      await menu(c, window);
      await menu(c, window);
    },
  }),
)("%s is let pass", async (_, act) => {
  using stage = openStage();
  const c = await stage.join();
  await act(c);
  await c.sync();
  expect(c.connection.error).toBeNull();
});
