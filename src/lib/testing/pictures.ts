import { type Rect, rectAt, relativeTo, roundOut, scaleRect } from "../base/geometry";
import type { Compositor } from "../compositor/compositor";
import { drawPixels } from "../image/draw";
import { Image } from "../image/image";
import type { Pixels } from "../image/pixels";
import type { Feed } from "../server/index";

/** A copy of a rectangle of pixels. What lies outside them is transparent. */
function crop(pixels: Pixels, { x, y, width, height }: Rect): Image {
  const image = new Image({ width, height });
  drawPixels(image, pixels, { to: rectAt({ x: -x, y: -y }, pixels) });
  return image;
}

/** A copy of what a feed shows. This closes the feed. */
export function shootOnce(feed: Feed): Image {
  try {
    return Image.from(feed.read().pixels);
  } finally {
    feed.destroy();
  }
}

/** A picture of a logical rectangle of the desktop, or else of all of it. */
export function shootDesktop({ renderer, screens: { bounds } }: Compositor, area?: Rect): Image {
  const whole = shootOnce(renderer.openDesktop());
  return area ? crop(whole, roundOut(scaleRect(relativeTo(area, bounds), whole.width / bounds.width))) : whole;
}
