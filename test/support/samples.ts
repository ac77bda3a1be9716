// One small program for each toolkit. Its window is titled "sample", has a menu, and gives "payload" to a drag.

import { ROOT } from "./run";

const FOLDER = `${ROOT}/test/fixtures/compat`;

/** Each takes a desktop, and gives a command. */
export const SAMPLES = {
  "GTK 3": () => [process.execPath, `${FOLDER}/gtk3-preview.ts`, `${FOLDER}/sample.ui`],
  "GTK 4": () => ["env", "GSK_RENDERER=cairo", "gtk4-builder-tool", "preview", `${FOLDER}/sample.ui`],
  "Qt 6": () => ["/usr/lib/qt6/bin/qml", `${FOLDER}/sample.qml`],
  Chromium: (desktop) => [
    "chromium",
    "--ozone-platform=wayland",
    ...["gpu", "quic", "background-networking", "component-update", "sync"].map((feature) => `--disable-${feature}`),
    "--no-first-run",
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    `--user-data-dir=${desktop.file("profile")}`,
    "--window-size=400,300",
    `--app=file://${FOLDER}/sample.html`,
  ],
};
