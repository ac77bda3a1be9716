// Runs inside KWin 5.27 or 6 for as long as one wltk command. A script can call out over D-Bus, but cannot be called:
// so it keeps a call of `Next` waiting, and the answer to that is its next order.
// wltk puts `OWNER`, its name on the bus, and `NAME`, the script's, before this text.

/** wltk answers well within this time. If it does not, it was killed, and the script unloads itself. */
const ORPHAN_MILLISECONDS = 20000;
const SIGNALS = [
  "captionChanged",
  "windowClassChanged",
  "frameGeometryChanged",
  "activeChanged",
  "minimizedChanged",
  "fullScreenChanged",
  "maximizedChanged",
  "transientChanged",
];
const MAXIMIZED_BOTH_WAYS = 3;
const isKWin6 = workspace.windowList !== undefined;

const ACTIONS = {
  focus(window) {
    window.minimized = false;
    workspace[isKWin6 ? "activeWindow" : "activeClient"] = window;
  },
  close(window) {
    window.closeWindow();
  },
  minimize(window) {
    window.minimized = true;
  },
  fullscreen(window) {
    window.fullScreen = true;
  },
  maximize(window) {
    window.fullScreen = false;
    window.setMaximize(true, true);
  },
  restore(window) {
    window.minimized = false;
    window.fullScreen = false;
    window.setMaximize(false, false);
  },
  move(window, x, y) {
    const frame = window.frameGeometry;
    const content = contentOf(window);
    const { width, height } = frame;
    window.frameGeometry = { x: x + frame.x - content.x, y: y + frame.y - content.y, width, height };
  },
  resize(window, width, height) {
    const frame = window.frameGeometry;
    const content = contentOf(window);
    const size = { width: width + frame.width - content.width, height: height + frame.height - content.height };
    window.frameGeometry = Object.assign({ x: frame.x, y: frame.y }, size);
  },
};

function rounded(rect) {
  const round = Math.round;
  return { x: round(rect.x), y: round(rect.y), width: round(rect.width), height: round(rect.height) };
}

/** Without the title bar and the borders that KWin draws. */
function contentOf(window) {
  if (window.clientGeometry) return window.clientGeometry;
  // Of the frame and the buffer, one has KWin's decoration or the other has the program's shadow.
  const { frameGeometry, bufferGeometry } = window;
  return bufferGeometry.height < frameGeometry.height ? bufferGeometry : frameGeometry;
}

function isMaximized(window) {
  if (window.maximizeMode !== undefined) return window.maximizeMode === MAXIMIZED_BOTH_WAYS;
  const area = workspace.clientArea(KWin.MaximizeArea, window);
  return !window.fullScreen && JSON.stringify(rounded(area)) === JSON.stringify(rounded(window.frameGeometry));
}

function kindOf(window) {
  if (window.popupWindow || !window.managed) return "popup";
  // A layer surface that names no known purpose counts as normal, but cannot be moved.
  return window.specialWindow || (window.skipTaskbar && !window.moveableAcrossScreens) ? "layer" : "window";
}

function report(window) {
  const states = {
    activated: window.active,
    maximized: isMaximized(window),
    fullscreen: window.fullScreen,
    minimized: window.minimized,
  };
  return {
    key: String(window.internalId),
    kind: kindOf(window),
    title: window.captionNormal === undefined ? window.caption : window.captionNormal,
    appId: String(window.resourceClass),
    pid: window.pid,
    parent: window.transientFor ? String(window.transientFor.internalId) : null,
    geometry: rounded(contentOf(window)),
    bufferGeometry: rounded(window.bufferGeometry),
    states: Object.keys(states).filter((name) => states[name]),
  };
}

function windows() {
  return Array.from(isKWin6 ? workspace.windowList() : workspace.clientList()).filter((window) => !window.deleted);
}

function call(method, ...rest) {
  callDBus(OWNER, "/org/wltk/KWin", "org.wltk.KWin", method, JSON.stringify(windows().map(report)), ...rest);
}

function oneShot(milliseconds, action) {
  const timer = new QTimer();
  timer.singleShot = true;
  timer.interval = milliseconds;
  timer.timeout.connect(action);
  return timer;
}

const announcement = oneShot(0, () => call("Changed"));
const orphaned = oneShot(ORPHAN_MILLISECONDS, () => {
  callDBus("org.kde.KWin", "/Scripting", "org.kde.kwin.Scripting", "unloadScript", NAME);
});

function announce() {
  announcement.start();
}

function watch(window) {
  for (const signal of SIGNALS) if (window[signal]) window[signal].connect(announce);
  announce();
}

/** `failure` tells how the last order went. */
function awaitOrder(failure) {
  orphaned.start();
  call("Next", failure, (order) => awaitOrder(obey(...JSON.parse(order))));
}

function obey(key, action, first, second) {
  try {
    const window = windows().find((window) => String(window.internalId) === key);
    if (window) ACTIONS[action](window, first, second);
    return "";
  } catch (error) {
    return String(error);
  }
}

workspace[isKWin6 ? "windowAdded" : "clientAdded"].connect(watch);
workspace[isKWin6 ? "windowRemoved" : "clientRemoved"].connect(announce);
windows().forEach(watch);
awaitOrder("");
