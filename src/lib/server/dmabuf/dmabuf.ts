import type { Size } from "../../base/geometry";
import type { Pixels } from "../../image/pixels";

/** The modifiers that are not specific to a vendor. With `implicit`, the driver alone knows the layout. */
export const Modifier = { linear: 0n, implicit: 0x00ff_ffff_ffff_ffffn } as const;

/** A kind of dmabuf. */
export interface DmabufFormat {
  /** A fourcc code of drm_fourcc.h. */
  readonly format: number;
  /** How the pixels are arranged in memory. */
  readonly modifier: bigint;
}

/** Where one plane of a dmabuf is. */
export interface DmabufPlane {
  /** On loan until the buffer is destroyed and no longer held. */
  readonly fd: number;
  readonly offset: number;
  readonly stride: number;
}

/** A buffer as its client has described it. */
export interface Dmabuf extends Size, DmabufFormat {
  readonly planes: readonly [DmabufPlane, ...DmabufPlane[]];
  /** Whether its first row is the bottom one. */
  readonly yInverted: boolean;
}

/** The compositor's side of linux-dmabuf. */
export interface DmabufImporter {
  /** What clients are offered. `import` is given no other. */
  readonly formats: readonly DmabufFormat[];
  /** Takes in a buffer whose planes lie within their files. With null, the client is told that it failed. */
  import(dmabuf: Dmabuf): ImportedDmabuf | null;
}

/** A dmabuf that an importer has taken in. */
export interface ImportedDmabuf {
  /** Lends `use` the pixels, the right way up. Without this, `buffer.read` throws. */
  read?<T>(use: (pixels: Pixels) => T): T;
  /** Called when the buffer is destroyed and no longer held, just before its planes are closed. */
  free?(): void;
}
