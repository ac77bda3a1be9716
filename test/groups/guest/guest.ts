// A running guest, as the host sees it: its shell, and QEMU's view of its screens and input devices.

import { once } from "node:events";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import manifest from "../../../package.json";
import { ROOT, run, tempFolder, until } from "../../support/run";

/** The guest is some twenty times slower than its host, which may be busy too. */
export const PATIENCE = Number(process.env.WLTK_GUEST_PATIENCE ?? 240_000);
const POLL_MILLISECONDS = 250;

/** Boots a guest, which takes a while. To keep one between runs, start `boot FOLDER` and set WLTK_GUEST=FOLDER. */
export async function startGuest() {
  await using undo = new AsyncDisposableStack();
  const folder = process.env.WLTK_GUEST ?? undo.use(tempFolder()).path;
  await buildPrograms(`${folder}/programs`);
  if (!process.env.WLTK_GUEST) {
    const qemu = Bun.spawn(["setpriv", "--pdeathsig=TERM", `${import.meta.dir}/boot`, folder], {
      stdio: ["ignore", "inherit", "inherit"],
    });
    undo.defer(async () => {
      qemu.kill();
      await qemu.exited;
    });
    await until(() => qemu.exitCode !== null || existsSync(`${folder}/vnc`), "QEMU to start", PATIENCE);
  }
  const [shell, qmp] = [await openChannel(`${folder}/shell`, undo), await openChannel(`${folder}/qmp`, undo)];

  const guest = {
    folder,
    /** Runs a shell command as root. What it leaves running must have its output redirected. */
    async attempt(command) {
      shell.write(`${command}\0`);
      return { output: await shell.readUntil("\0"), status: Number(await shell.readUntil("\0")) };
    },
    /** The same, for one that must succeed. */
    async run(command) {
      const { output, status } = await guest.attempt(command);
      if (status !== 0) throw new Error(`${command} ended with ${status}: ${output}`);
      return output.trim();
    },
    /** Starts a command, with its output in /shared/NAME.log. */
    async start(name, command) {
      const pid = await guest.run(`: >/shared/${name}.log; setsid ${command} >>/shared/${name}.log 2>&1 & echo $!`);
      const isRunning = async () => (await guest.attempt(`kill -0 ${pid}`)).status === 0;
      const stop = async (signal = "TERM") => {
        await guest.attempt(`kill -${signal} ${pid}`);
        await eventually(async () => !(await isRunning()), `${name} to end`);
      };
      return {
        pid,
        stop,
        isRunning,
        log: () => guest.read(`${name}.log`).toString(),
        [Symbol.asyncDispose]: () => stop(),
      };
    },
    /** A file of /shared. */
    read: (name) => readFileSync(`${folder}/shared/${name}`),
    async qemu(execute, parameters = {}) {
      qmp.write(JSON.stringify({ execute, arguments: parameters }));
      for (;;) {
        const reply = JSON.parse(await qmp.readUntil("\n"));
        if (reply.error) throw new Error(`${execute}: ${reply.error.desc}`);
        if (reply.return) return reply.return;
      }
    },
    /** What a monitor shows, without the cursor plane. */
    async screen(device = "gpu", head = 0) {
      await guest.qemu("screendump", { filename: `${folder}/shared/screen.ppm`, device, head });
      return readPpm(guest.read("screen.ppm"));
    },
    input: (...events) => guest.qemu("input-send-event", { events: events.map(([type, data]) => ({ type, data })) }),
    key: (data, down) => guest.input(["key", { down, key: { type: "qcode", data } }]),
    /** Presses keys together, by QEMU's names, and releases them. */
    async press(...keys) {
      for (const key of keys) await guest.key(key, true);
      for (const key of keys.toReversed()) await guest.key(key, false);
    },
    /** Moves the tablet to fractions of the width and height. */
    async point(x, y) {
      // The kernel drops a position that is the same as the last.
      for (const miss of [1, 0]) {
        await guest.input(
          ...Object.entries({ x, y }).map(([axis, at]) => ["abs", { axis, value: Math.round(at * 32768) - miss }]),
        );
      }
    },
    async click(button = "left") {
      for (const down of [true, false]) await guest.input(["btn", { button, down }]);
    },
    /** Plugs a monitor into the GPU's second head, as a viewer does by asking for a size; 0x0 unplugs it. */
    async plugMonitor(width, height) {
      await using viewing = new AsyncDisposableStack();
      const vnc = await openChannel(`${folder}/vnc`, viewing);
      const size = [width >> 8, width, height >> 8, height];
      // The version, no authentication, a shared session, and then SetDesktopSize with one screen.
      vnc.write("RFB 003.008\n\x01\x01");
      vnc.write(Uint8Array.of(251, 0, ...size, 1, 0, ...Array(8).fill(0), ...size, 0, 0, 0, 0));
      const status = `cat /sys/class/drm/card0-Virtual-2/{status,modes}`;
      const wanted = width > 0 ? `connected\n${width}x${height}` : "disconnected";
      await eventually(async () => (await guest.run(status)).startsWith(wanted), `the monitor to be ${wanted}`);
    },
  };
  await guest.qemu("qmp_capabilities");
  // A guest that is used again may still owe an answer to the last run.
  const greeting = crypto.randomUUID();
  shell.write(`printf ${greeting}\0`);
  await shell.readUntil(`${greeting}\x000\0`);
  await guest.run("chmod 777 /shared; echo 3 >/proc/sys/vm/drop_caches");
  const parts = undo.move();
  return Object.assign(guest, { [Symbol.asyncDispose]: () => parts.disposeAsync() });
}

/** As `until`, at a pace that leaves the guest's one processor to the programs under test. */
export function eventually(probe, awaited = String(probe)) {
  return until(async () => (await probe()) || Bun.sleep(POLL_MILLISECONDS), awaited, PATIENCE);
}

export function readPpm(bytes) {
  const [header, width, height] = /^P6\s(\d+)\s(\d+)\s255\s/.exec(bytes.toString("latin1", 0, 32));
  const rgb = bytes.subarray(header.length);
  const colorAt = (x, y) => rgb.toString("hex", 3 * (y * width + x), 3 * (y * width + x + 1));
  return { size: `${width}x${height}`, rgb, colorAt };
}

async function openChannel(path, owner) {
  const socket = connect(path).setEncoding("utf8");
  owner.defer(() => socket.destroy());
  await once(socket, "connect");
  const chunks = socket[Symbol.asyncIterator]();
  let unread = "";
  return {
    write: (data) => socket.write(data),
    async readUntil(end) {
      while (!unread.includes(end)) {
        const { value, done } = await chunks.next();
        if (done) throw new Error(`the guest has closed ${path}`);
        unread += value;
      }
      const text = unread.slice(0, unread.indexOf(end));
      unread = unread.slice(text.length + end.length);
      return text;
    },
  };
}

/** The package as users install it, and bundles, since the guest takes many seconds to read and compile the sources. */
async function buildPrograms(folder) {
  const [bin, runtime] = [`${folder}/bin`, `${folder}/@oven/bun-linux-x64`];
  await Bun.$`rm -rf ${bin} ${runtime} ${folder}/package; mkdir -p ${bin} ${runtime}`;
  await Bun.$`WLTK_DIST=${folder} ${process.execPath} ${ROOT}/scripts/build.ts package`.quiet();
  await Bun.$`tar -xzf wltk.tgz && ln -s ../package/bin/wltk ${bin} && ln -s /opt/bun ${runtime}/bin`.cwd(folder);
  cpSync(`${ROOT}/node_modules/@oven/bun-linux-x64/package.json`, `${runtime}/package.json`);
  cpSync(`${ROOT}/native`, `${folder}/native`, { recursive: true });
  await Bun.build({
    entrypoints: [`${ROOT}/examples/opengl.ts`, `${import.meta.dir}/probe.ts`],
    outdir: bin,
    naming: "[name].js",
    target: "bun",
    define: { BUNDLE_TO_PACKAGE: '"/.."' },
    // Large, and not loaded by these.
    external: Object.keys(manifest.dependencies),
  });
  const { status, stderr } = await run(["gcc", "-o", `${bin}/uinput`, `${import.meta.dir}/uinput.c`]);
  if (status !== 0) throw new Error(stderr);
}
