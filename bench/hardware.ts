// serve --drm beside sway, on the same virtual GPU. Both run under emulation, so only the ratio means anything.

import { eventually, startGuest } from "../test/groups/guest/guest";
import { buildClient } from "./clients";
import { median } from "./measure";
import { report } from "./table";

const FRAMES = 300;
const WARM_UP_FRAMES = 60;
const ROUNDS = 3;
const MODE = "1920x1080";
const WINDOWS = [MODE, "256x256"];
const AS_USER = "setpriv --reuid=65534 --regid=65534 --clear-groups env HOME=/tmp/bench XDG_RUNTIME_DIR=/tmp/bench";
// The virtual GPU flips at once, so sway would draw hundreds of frames a second, which makes each one cheaper.
const CLIENT = "RATE=60 WAYLAND_DISPLAY=/tmp/bench/wayland-1 /shared/commits";
const COMPOSITORS = [
  `wltk serve --drm --size ${MODE} --socket wayland-1`,
  "WLR_RENDERER=pixman WLR_DRM_DEVICES=/dev/dri/card0 sway -c /tmp/bench/config",
];

export async function benchDrm(): Promise<void> {
  await using guest = await startGuest();
  await buildClient("commits", `${guest.folder}/shared`);
  const config = [`output * mode ${MODE}`, "default_border none", "xwayland disable", "swaybg_command -"].join("\n");
  await guest.run(`install -d -m 700 -o nobody /tmp/bench; echo '${config}' >/tmp/bench/config`);
  await using _ = await guest.start("seatd", "seatd -u nobody");

  /** For each of the windows. */
  const cpuPerFrame = async (command: string): Promise<number[]> => {
    await guest.run("rm -f /tmp/bench/wayland-1*");
    await using compositor = await guest.start("compositor", `${AS_USER} ${command}`);
    await eventually(async () => (await guest.attempt("test -S /tmp/bench/wayland-1")).status === 0, command);
    const cpuTime = async (): Promise<number> =>
      10 * Number(await guest.run(`read -a stat </proc/${compositor.pid}/stat; echo $((stat[13] + stat[14]))`));
    const times: number[] = [];
    for (const size of WINDOWS) {
      await guest.run(`WINDOW_SIZE=${size} ${CLIENT} ${WARM_UP_FRAMES}`);
      const before = await cpuTime();
      await guest.run(`WINDOW_SIZE=${size} ${CLIENT} ${FRAMES}`);
      times.push(((await cpuTime()) - before) / FRAMES);
    }
    return times;
  };

  const sides = COMPOSITORS.map((command) => ({ command, rounds: [] as number[][] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { command, rounds } of sides) rounds.push(await cpuPerFrame(command));
  }
  for (const [index, size] of WINDOWS.entries()) {
    const times = sides.map(({ rounds }) => median(rounds.map((round) => round[index] as number)));
    report(`CPU for a frame of a ${size} window with \`--drm\`, in QEMU`, "sway with pixman", times, 1.25);
  }
}
