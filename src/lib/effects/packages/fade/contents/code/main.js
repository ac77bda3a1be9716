function fade(window, ends) {
  const [duration, curve] = [effect.readConfig("duration"), effect.readConfig("curve")];
  animate({ window, type: "opacity", duration, curve, ...ends });
}

effects.on("windowAdded", (window) => fade(window, { from: 0 }));
effects.on("windowClosed", (window) => fade(window, { to: 0 }));
