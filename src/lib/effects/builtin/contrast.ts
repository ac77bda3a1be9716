import { clamp, ORIGIN, rectAt } from "../../base/geometry";
import { type Hints, hintOf, offerEffectHint } from "../../compositor/index";
import { fillPixels, type Pixels, Region, type Surface } from "../../server/index";
import type { Stage } from "../effect";
import { BackdropEffect } from "./backdrop";
import { recolor } from "./recolor";

type Hint = Hints["contrast"];

/** The shares of red, green and blue in brightness, by Rec. 709. */
const LUMA = [0.2126, 0.7152, 0.0722] as const;
const MID_GREY = 127.5;

export class Contrast extends BackdropEffect<Hint> {
  static readonly description = "Recolour what shows through the surfaces that ask for it, to keep their text readable";
  readonly position = 4;

  constructor({ compositor }: Stage) {
    super();
    offerEffectHint(compositor, "contrast");
  }

  protected wishOf(surface: Surface): { hint: Hint; region: Region } | null {
    const hint = hintOf(surface, "contrast");
    return hint && { hint, region: hint.region };
  }

  protected process({ contrast, saturation, intensity, frost }: Hint, pixels: Pixels): void {
    const stretch = (channel: number): number => MID_GREY + ((channel & 0xff) - MID_GREY) * contrast;
    const finish = (channel: number, grey: number): number =>
      clamp(Math.round((grey + (channel - grey) * saturation) * intensity), 0, 255);
    recolor({ pixels, damage: Region.ofRect(rectAt(ORIGIN, pixels)) }, (pixel) => {
      const red = stretch(pixel >> 16);
      const green = stretch(pixel >> 8);
      const blue = stretch(pixel);
      const grey = red * LUMA[0] + green * LUMA[1] + blue * LUMA[2];
      return (pixel & 0xff000000) | (finish(red, grey) << 16) | (finish(green, grey) << 8) | finish(blue, grey);
    });
    if (frost) fillPixels(pixels, frost, { blend: true });
  }
}
