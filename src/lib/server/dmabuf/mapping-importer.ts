import { WlOutput } from "../../../../protocols/wayland";
import { pollReadable } from "../../ffi/fd";
import { libc, SystemError } from "../../ffi/libc";
import { Mapping } from "../../ffi/mapping";
import { drawPixels } from "../../image/draw";
import { PIXEL_FORMATS } from "../../image/formats";
import { toFourcc, toShmFormat } from "../../image/fourcc";
import { lendPixels, MappedPixels } from "../../image/mapped-pixels";
import { createPixels, type PixelLayout, type Pixels } from "../../image/pixels";
import { areImplicitBuffersLinear } from "./devices";
import { type Dmabuf, type DmabufImporter, type ImportedDmabuf, Modifier } from "./dmabuf";

const DMA_BUF_IOCTL_SYNC = 0x40086200;
const [START_READING, END_READING] = [BigUint64Array.of(0b001n), BigUint64Array.of(0b101n)];
/** Twice the largest picture. It keeps sparse files from using up the address space. */
const MAX_MAPPED_BYTES = 2 ** 31;

/** The importer that needs no GPU: it maps linear RGB buffers into memory, read-only. */
export function mappingImporter(): DmabufImporter {
  const modifiers = areImplicitBuffersLinear() ? [Modifier.linear, Modifier.implicit] : [Modifier.linear];
  return {
    formats: PIXEL_FORMATS.flatMap(({ code }) => modifiers.map((modifier) => ({ format: toFourcc(code), modifier }))),
    import(dmabuf) {
      const [{ offset, stride }] = dmabuf.planes;
      const length = offset + stride * dmabuf.height;
      try {
        return length <= MAX_MAPPED_BYTES ? new MappedDmabuf(dmabuf, length) : null;
      } catch (error) {
        // Not every driver lets its memory be mapped.
        if (error instanceof SystemError) return null;
        throw error;
      }
    },
  };
}

class MappedDmabuf implements ImportedDmabuf {
  readonly #dmabuf: Dmabuf;
  readonly #layout: PixelLayout;
  readonly #mapping: Mapping;

  constructor(dmabuf: Dmabuf, length: number) {
    const { width, height, format, planes } = dmabuf;
    this.#dmabuf = dmabuf;
    this.#layout = { width, height, stride: planes[0].stride, format: toShmFormat(format) };
    this.#mapping = new Mapping(planes[0].fd, length, { readOnly: true });
  }

  read<T>(use: (pixels: Pixels) => T): T {
    if (!this.#dmabuf.yInverted) return this.#readInPlace(use);
    // Not kept, or a client could fill memory with a copy for each of its buffers.
    const upright = createPixels(this.#layout, this.#layout.format);
    this.#readInPlace((pixels) => drawPixels(upright, pixels, { transform: WlOutput.Transform.flipped180 }));
    return lendPixels(upright, upright.data, use);
  }

  free(): void {
    this.#mapping.unmap();
  }

  #readInPlace<T>(use: (pixels: Pixels) => T): T {
    const [{ fd, offset }] = this.#dmabuf.planes;
    // The call waits for fences. A client that draws in a buffer that it has committed must not stop the server.
    const isSynced = pollReadable(fd, 0) && libc.ioctl(fd, DMA_BUF_IOCTL_SYNC, START_READING) === 0;
    try {
      using pixels = new MappedPixels(this.#layout, this.#mapping.addressAt(offset));
      return this.#mapping.guarded(() => use(pixels));
    } finally {
      if (isSynced) libc.ioctl(fd, DMA_BUF_IOCTL_SYNC, END_READING);
    }
  }
}
