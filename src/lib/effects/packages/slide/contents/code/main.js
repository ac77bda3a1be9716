/** The translation that puts a window just beyond the edge. */
function outside({ geometry: { x, y, width, height } }) {
  const screen = effects.screenGeometry;
  return {
    top: { value1: 0, value2: screen.y - y - height },
    bottom: { value1: 0, value2: screen.y + screen.height - y },
    left: { value1: screen.x - x - width, value2: 0 },
    right: { value1: screen.x + screen.width - x, value2: 0 },
  }[effect.readConfig("edge")];
}

function slide(window, settings) {
  animate({ window, type: "translation", duration: effect.readConfig("duration"), ...settings });
}

effects.on("windowAdded", (window) => slide(window, { from: outside(window), curve: "easeOut" }));
effects.on("windowClosed", (window) => slide(window, { to: outside(window), curve: "easeIn" }));
