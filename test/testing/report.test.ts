import { expect, test } from "bun:test";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Image } from "wltk/testing";
import { Region } from "../../src/lib/image/region";
import { Film } from "../../src/lib/testing/report/film";
import { failureOf, isAlive } from "../support/probe";
import { project } from "../support/project";
import { run, tempFolder, until } from "../support/run";
import { launcher, pathIn, puppet } from "./support";

const launch = launcher();
const MARKUP = `</script><img src=x onerror="document.title='owned'"><!-- script --> $& <b>`;

/** Opens a page in Chromium, in a session, and runs `probe` in it. The result comes back in the window's title. */
async function inChromium(path, folder, probe) {
  const script = `addEventListener("load", async () => { document.title = "=" + JSON.stringify(await (${probe})().catch(String)) + "="; })`;
  appendFileSync(path, `<script>${script}</script>`);
  await using browser = await launch([
    ...[
      "unshare",
      "--net",
      "--map-current-user",
      "chromium",
      "--ozone-platform=wayland",
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
    ],
    ...["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    "--no-sandbox",
    `--user-data-dir=${folder.file("profile")}`,
    `--app=file://${path}`,
  ]);
  const { title } = await browser.window("title=/^=.*=$/");
  return JSON.parse(title.slice(1, -1));
}

test("in Chromium, a report shows steps, frames, stderr and a trace that filters, and markup stays text", async () => {
  using folder = tempFolder();
  await using app = await launch(["sh", "-c", `printf %s "$0" >&2; exec "$@"`, MARKUP, ...puppet(MARKUP)]);
  const window = await app.window();
  for (const key of ["r", "b"]) {
    await window.press(key);
    await app.waitFor(async () => (await window.screenshot()).pixel(50, 50)[key === "r" ? 0 : 2] === 255);
  }
  const error = await failureOf(() => app.step("check the answer", () => expect(MARKUP).toBe("42")));

  const seen = await inChromium(pathIn(error, "report"), folder, async () => {
    const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
    const filtered = (text) => {
      const box = document.getElementById("filter");
      box.value = text;
      box.dispatchEvent(new Event("input"));
      return texts("#messages div").map((line) => line.replace(/^.*?#\w+\./, ""));
    };
    const colorAtStep = async (index) => {
      document.querySelectorAll("#steps button")[index].click();
      const image = document.querySelector("#pictures img");
      await image.decode();
      const context = new OffscreenCanvas(100, 100).getContext("2d");
      context.drawImage(image, 0, 0);
      return context.getImageData(50, 50, 1, 1).data.join();
    };
    return {
      verdict: texts("#verdict")[0],
      error: texts("#error")[0],
      steps: texts("#steps span").map((text) => text.split(" ", 2).join(" ")),
      stderr: texts(".stderr"),
      titles: filtered("xdg_toplevel.set_title"),
      keys: filtered("WL_KEYBOARD.key( !released").length,
      colors: [await colorAtStep(3), await colorAtStep(5)],
      injected: document.querySelectorAll("b, img[src=x]").length,
      requests: performance.getEntriesByType("resource").length,
    };
  });
  expect(seen).toEqual({
    verdict: "failed at: check the answer",
    error: expect.stringContaining("</script><img"),
    steps: ["launch sh", "wait for", "press r", "wait for", "press b", "wait for", "check the"],
    stderr: [MARKUP],
    titles: [`set_title(title=${JSON.stringify(MARKUP)})`],
    keys: 2,
    colors: ["255,0,0,255", "0,0,255,255"],
    injected: 0,
    requests: 0,
  });
});

test("in Chromium, the report of a mismatch opens on its pictures, with its line and the video at that time", async () => {
  using folder = project();
  await new Image({ width: 200, height: 100 }).save(folder.file("blank.png"));
  writeFileSync(
    folder.file("some.test.ts"),
    `import { expect, test } from "bun:test";
    import { launch } from "wltk/testing";
    test("differs", async () => {
      await using app = await launch(${JSON.stringify(puppet("puppet", "g"))}, { record: "on-failure", timeout: 60000 });
      const window = await app.window();
      await expect(await window.screenshot()).toMatchScreenshot("../blank");
    }, 100000);`,
  );
  const { stderr } = await run([process.execPath, "test"], { cwd: folder.path });
  expect(stderr).toMatch(/video: \/\S*\/test-results\/some-differs-\d\/video.webm/);

  const seen = await inChromium(/report: (.*)/.exec(stderr)[1], folder, async () => {
    const shown = (selector) =>
      [...document.querySelectorAll(selector)].filter((node) => node.checkVisibility()).map((node) => node.textContent);
    const opening = { captions: shown("figcaption"), source: shown("#source")[0], tabs: shown("[role=tab]") };
    document.querySelectorAll("[role=tab]")[1].click();
    const video = document.querySelector("video");
    while (video.readyState < 2 || video.seeking) await new Promise((resolve) => setTimeout(resolve, 10));
    return { ...opening, video: [video.checkVisibility(), video.videoWidth, video.currentTime > 0] };
  });
  expect(seen).toEqual({
    captions: ["expected", "actual", "diff"],
    source: 'some.test.ts:6 await expect(await window.screenshot()).toMatchScreenshot("../blank");',
    tabs: ["Picture", "Video"],
    video: [true, 1280, true],
  });
});

test("a session that passes writes a report only on request", async () => {
  using folder = tempFolder();
  const files = () => readdirSync(folder.path, { recursive: true }).filter((name) => name.includes("."));
  await (await launch(["true"], { artifacts: folder.path })).close();
  expect(files()).toEqual([]);

  const app = await launch(["sh", "-c", "echo last words"], { artifacts: folder.path, report: "always" });
  await app.exited;
  await app.close();
  expect(files().sort()).toEqual([
    "index.html",
    "report-a-session-that-passes-writes-a-report-only-on-request-1/report.html",
  ]);
  expect(readFileSync(await app.report(folder.file("a/b.html")), "utf8")).toContain(`"stdout":"last words\\n"`);
});

test("a test that fails by itself, or runs out of time, leaves a report and no process", async () => {
  using folder = project();
  const start = `await using app = await launch(["sh", "-c", "echo $$; exec sleep 600"]);
    await app.waitFor(() => app.stdout); process.stdout.write(app.stdout);`;
  writeFileSync(
    folder.file("some.test.ts"),
    `import { expect, test } from "bun:test";
    import { launch } from "wltk/testing";
    test("passes", async () => { ${start} }, 60000);
    test("is wrong", async () => { ${start} expect("black").toBe("white"); }, 60000);
    test("hangs", async () => { ${start} await new Promise(() => {}); }, 3000);
    test.concurrent("is concurrent", async () => { ${start} }, 60000);`,
  );
  const { stdout, stderr } = await run([process.execPath, "test"], { cwd: folder.path });
  expect(stderr).toContain(" 2 pass\n 2 fail");
  expect(readdirSync(folder.file("test-results")).sort()).toEqual(["index.html", "some-hangs-1", "some-is-wrong-1"]);
  expect(readFileSync(folder.file("test-results/some-is-wrong-1/report.html"), "utf8")).toContain("black");
  const pids = stdout.match(/^\d+$/gm);
  expect(pids).toHaveLength(4);
  // bun test calls no exit listener, so the keeper ends the hung test's program only once the runner has gone.
  await until(() => !pids.some(isAlive));
});

test("a folder that cannot be written does not hide the failure", async () => {
  await using app = await launch(["sleep", "100"], { artifacts: "/dev/null/results" });
  const { message } = await failureOf(() => app.window(undefined, { timeout: 0 }));
  expect(message).toMatch(
    /^timed out after 0 ms waiting for a window\n.*cannot create the folder \/dev\/null\/results/s,
  );
});

test("a long film drops its oldest frames, and the rest still show what they did", () => {
  const pixels = new Image({ width: 64, height: 64 });
  let damage = Region.EMPTY;
  const film = new Film({ read: () => ({ pixels, damage }) }, 100);
  for (let frame = 0; frame < 8; frame++) {
    // Only the first frame has the top row.
    const y = frame === 0 ? 0 : 1;
    pixels.words.fill(-1 - frame, y * 64);
    damage = Region.of([{ x: 0, y, width: 64, height: 64 - y }]);
    expect(film.expose()).toBe(frame);
  }
  damage = Region.EMPTY;
  expect(film.expose()).toBe(7);
  const frames = film.develop().map(([number, { words }]) => [number, words[0], words[64]]);
  const kept = [...frames];
  expect(kept.length).toBeWithin(2, 7);
  expect(kept).toEqual([0, 1, 2, 3, 4, 5, 6, 7].slice(-kept.length).map((frame) => [frame, -1, -1 - frame]));
});

test("a report has the widget tree as it was when the session ended, if the test then turns out to have failed", async () => {
  using folder = project();
  writeFileSync(
    folder.file("some.test.ts"),
    `import { expect, test } from "bun:test";
    import { launch } from "wltk/testing";
    test("fails", async () => {
      const env = { GSK_RENDERER: "cairo", NO_AT_BRIDGE: undefined, GTK_A11Y: undefined };
      await using app = await launch(["zenity", "--question", "--ok-label=Launch"], { env, timeout: 60000 });
      await expect(app.getByRole("button", { name: "Launch" })).toBeVisible();
      expect(1).toBe(2);
    }, 100000);`,
  );
  const { stderr } = await run([process.execPath, "test"], { cwd: folder.path });
  const report = readFileSync(/report: (.*)/.exec(stderr)[1], "utf8");
  const { steps } = JSON.parse(/<script id="data".*?>(.*?)<\/script>/.exec(report)[1]);
  expect(steps.at(-1)).toMatchObject({ title: "the test failed", widgets: expect.stringMatching(/button.*Launch/) });
});
