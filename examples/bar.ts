// A layer-shell bar along the top of every output, which fills up once a minute.

import { connect, type Output, ShmPool, watchOutputs } from "wltk/client";
import { WlCompositor, WlShm } from "wltk/protocols/wayland";
import { ZwlrLayerShellV1, ZwlrLayerSurfaceV1 } from "wltk/protocols/wlr-layer-shell-unstable-v1";

const HEIGHT = 24;
const [FILLED, EMPTY] = [0xff3584e4, 0xff202020];

const connection = await connect();
const compositor = connection.registry.bind(WlCompositor);
const shm = connection.registry.bind(WlShm);
const shell = connection.registry.bind(ZwlrLayerShellV1);

function addBar(output: Output): void {
  const surface = compositor.createSurface().destroyWith(output);
  const layer = shell.getLayerSurface(surface, output.proxy, ZwlrLayerShellV1.Layer.top, "bar").destroyWith(output);
  const pool = new ShmPool(shm).destroyWith(layer);
  let width = 0;

  const draw = (): void => {
    if (width === 0) return;
    const buffer = pool.acquire({ width, height: HEIGHT });
    const pixels = new Uint32Array(buffer.data.buffer).fill(EMPTY);
    const filled = Math.ceil((width * (new Date().getSeconds() + 1)) / 60);
    for (let row = 0; row < HEIGHT; row++) pixels.fill(FILLED, row * width, row * width + filled);
    surface.attach(buffer.proxy, 0, 0);
    surface.damage(0, 0, width, HEIGHT);
    surface.commit();
  };
  const timer = setInterval(draw, 1000);
  layer.onDestroy(() => clearInterval(timer));

  const { top, left, right } = ZwlrLayerSurfaceV1.Anchor;
  layer.setAnchor(top | left | right);
  layer.setSize(0, HEIGHT);
  layer.setExclusiveZone(HEIGHT);
  layer.on("closed", () => layer.destroy());
  layer.on("configure", (serial, newWidth) => {
    layer.ackConfigure(serial);
    width = newWidth;
    draw();
  });
  surface.commit();
}

const outputs = await watchOutputs(connection);
outputs.all.forEach(addBar);
outputs.on("add", addBar);
