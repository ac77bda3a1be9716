/** The translation that puts a window just beyond an edge of `area`. */
function beyond({ x, y, width, height }, edge, area) {
  return {
    top: { value1: 0, value2: area.y - y - height },
    bottom: { value1: 0, value2: area.y + area.height - y },
    left: { value1: area.x - x - width, value2: 0 },
    right: { value1: area.x + area.width - x, value2: 0 },
  }[edge];
}

/** Where a window with a wish can be seen: its screen, less a strip along its edge. By default that reaches up to it. */
function areaFor({ geometry: { x, y, width, height }, screen: { geometry: screen }, slide: { edge, offset } }) {
  const [right, bottom] = [screen.x + screen.width, screen.y + screen.height];
  const gap = { top: y - screen.y, bottom: bottom - y - height, left: x - screen.x, right: right - x - width }[edge];
  const strip = Math.max(0, Math.min(offset ?? gap, gap));
  return {
    top: { ...screen, y: screen.y + strip, height: screen.height - strip },
    bottom: { ...screen, height: screen.height - strip },
    left: { ...screen, x: screen.x + strip, width: screen.width - strip },
    right: { ...screen, width: screen.width - strip },
  }[edge];
}

/** `end` is the end of the animation at which the window is out of sight. */
function slide(window, end, curve) {
  const clip = window.slide ? areaFor(window) : undefined;
  const away = beyond(window.geometry, window.slide?.edge ?? effect.readConfig("edge"), clip ?? effects.screenGeometry);
  animate({ window, type: "translation", duration: effect.readConfig("duration"), curve, clip, [end]: away });
}

effects.on("windowAdded", (window) => slide(window, "from", "easeOut"));
effects.on("windowClosed", (window) => slide(window, "to", "easeIn"));
effects.on("layerAdded", (layer) => layer.slide && slide(layer, "from", "easeOut"));
effects.on("layerClosed", (layer) => layer.slide && slide(layer, "to", "easeIn"));
