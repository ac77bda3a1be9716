import { ORIGIN, type Rect, rectAt, relativeTo, type Size, sameRect, sameSize, scaleRect } from "../../base/geometry";
import { invertTransform, transformRect, transformSize } from "../../image/transform";

/** A crop and a scaling of a surface's content. */
export interface Viewport {
  /** In the coordinates that the surface would have without a viewport. */
  readonly source: Rect | null;
  readonly destination: Size | null;
}

export const NO_VIEWPORT: Viewport = { source: null, destination: null };

/** How a buffer becomes a surface: turned upright, divided by its scale, cropped, and stretched. */
export class BufferMapping {
  /** The size that the surface would have without a viewport. */
  readonly naturalSize: Size;
  readonly surfaceSize: Size;
  readonly #source: Rect;

  constructor(
    readonly bufferSize: Size,
    readonly scale: number,
    readonly transform: number,
    viewport: Viewport,
  ) {
    const upright = transformSize(bufferSize, transform);
    this.naturalSize = { width: upright.width / scale, height: upright.height / scale };
    this.#source = viewport.source ?? rectAt(ORIGIN, this.naturalSize);
    const { width, height } = viewport.destination ?? this.#source;
    this.surfaceSize = { width: Math.floor(width), height: Math.floor(height) };
  }

  /** The part of the buffer that is shown, in its own pixels. */
  get bufferCrop(): Rect {
    const upright = transformSize(this.bufferSize, this.transform);
    return transformRect(scaleRect(this.#source, this.scale), this.transform, upright);
  }

  /** Whether each pixel of a buffer lands where it did with `other`. */
  equals(other: BufferMapping | null): boolean {
    return (
      other?.scale === this.scale &&
      other.transform === this.transform &&
      sameSize(other.bufferSize, this.bufferSize) &&
      sameSize(other.surfaceSize, this.surfaceSize) &&
      sameRect(other.#source, this.#source)
    );
  }

  toSurface(inBuffer: Rect): Rect {
    const upright = transformRect(inBuffer, invertTransform(this.transform), this.bufferSize);
    const cropped = relativeTo(scaleRect(upright, 1 / this.scale), this.#source);
    return scaleRect(
      cropped,
      this.surfaceSize.width / this.#source.width,
      this.surfaceSize.height / this.#source.height,
    );
  }
}
