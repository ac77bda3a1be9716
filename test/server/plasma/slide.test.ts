import { expect, test } from "bun:test";
import { DESKTOP } from "../../support/stage";
import { withEffects } from "./support";

const [LEFT, BOTTOM] = [0, 3];

function wish(c, { surface }, location, offset) {
  const slide = c.org_kde_kwin_slide_manager.create(surface);
  slide.setLocation(location);
  slide.setOffset(offset);
  slide.commit();
}

/** From where to where a row or a column of the picture is not the bare desktop. */
function span(stage, length, colorAt) {
  const covered = Array.from({ length }, (_, index) => colorAt(stage.shot(), index).join() !== "48,56,64,255");
  return [covered.indexOf(true), covered.lastIndexOf(true) + 1];
}

test(
  "a window slides in from the edge that it names, in place of the configured one",
  withEffects(["slide"], async (stage, c) => {
    const window = c.toplevel();
    wish(c, window, LEFT, 0);
    await window.map(80, 80);
    const row = () => span(stage, 400, (shot, x) => shot.pixel(x, 5));
    expect(row()).toEqual([-1, 0]);
    stage.compositor.clock.step(150);
    expect(row()).toEqual([0, 70]);
  }),
);

test.each([
  [-1, [170, 240]],
  [20, [175, 255]],
])("a bar with the offset %d slides in and out behind that line", (offset, halfway) =>
  withEffects(["slide"], async (stage, c) => {
    const { clock } = stage.compositor;
    const column = () => span(stage, 300, (shot, y) => shot.pixel(200, y));
    const bar = c.layer({ setSize: [80, 80], setAnchor: [2], setMargin: [0, 0, 60, 0] });
    wish(c, bar, BOTTOM, offset);
    await bar.map(80, 80);
    expect(column()).toEqual([-1, 0]);
    clock.step(150);
    expect(column()).toEqual(halfway);
    clock.step(150);
    expect(column()).toEqual([160, 240]);
    bar.role.destroy();
    await c.sync();
    clock.step(150);
    expect(column()).toEqual(halfway);
    clock.step(150);
    expect(column()).toEqual([-1, 0]);
  })(),
);

test(
  "a bar without a wish, or with one that it has unset, shows at once",
  withEffects(["slide"], async (stage, c) => {
    const bar = c.layer();
    wish(c, bar, BOTTOM, 0);
    c.org_kde_kwin_slide_manager.unset(bar.surface);
    await bar.map();
    expect([stage.colorAt(200, 150), stage.colorAt(200, 250)]).toEqual(["ff0000", DESKTOP]);
  }),
);
