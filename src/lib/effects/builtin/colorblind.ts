import { clamp } from "../../base/geometry";
import { Effect, type PaintedFrame } from "../effect";
import type { SettingSpecs, Settings } from "../settings";
import { recolor } from "./recolor";

type Weights = readonly [red: number, green: number, blue: number];

/** The model of Machado and others (2009) at full severity. It works on linear light. */
const MATRICES = {
  protanopia: [
    [0.152286, 1.052583, -0.204868],
    [0.114503, 0.786281, 0.099216],
    [-0.003882, -0.048116, 1.051998],
  ],
  deuteranopia: [
    [0.367322, 0.860646, -0.227968],
    [0.280085, 0.672501, 0.047413],
    [-0.01182, 0.04294, 0.968881],
  ],
  tritanopia: [
    [1.255528, -0.076749, -0.178779],
    [-0.078411, 0.930809, 0.147602],
    [0.004733, 0.691367, 0.3039],
  ],
} as const satisfies Record<string, readonly Weights[]>;

/** Enough levels of light for every sRGB value to have its own. */
const LEVELS = 4095;

export class ColorBlind extends Effect {
  static readonly description = "Show colours as a colour-blind person sees them";
  static readonly settings: SettingSpecs = {
    kind: { type: "string", choices: Object.keys(MATRICES), default: "deuteranopia" },
  };
  readonly position = 95;
  readonly #toLight = Float32Array.from({ length: 256 }, (_, value) => decodeSrgb(value / 255) * LEVELS);
  readonly #toSrgb = Uint8ClampedArray.from({ length: LEVELS + 1 }, (_, level) => encodeSrgb(level / LEVELS) * 255);
  #matrix: readonly Weights[] = MATRICES.deuteranopia;

  override reconfigure({ kind }: Settings): void {
    this.#matrix = MATRICES[kind as keyof typeof MATRICES];
  }

  override postPaintScreen(frame: PaintedFrame): void {
    recolor(frame, (pixel) => this.#simulate(pixel));
  }

  #simulate(pixel: number): number {
    const alpha = pixel >>> 24;
    if (alpha === 0) return pixel;
    const light = (shift: number): number =>
      this.#toLight[Math.round((((pixel >> shift) & 255) * 255) / alpha)] ?? LEVELS;
    const [red, green, blue] = [light(16), light(8), light(0)];
    let result = alpha;
    for (const weights of this.#matrix) {
      const level = clamp(Math.round(weights[0] * red + weights[1] * green + weights[2] * blue), 0, LEVELS);
      result = (result << 8) | Math.round(((this.#toSrgb[level] as number) * alpha) / 255);
    }
    return result;
  }
}

function decodeSrgb(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

function encodeSrgb(light: number): number {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055;
}
