import { fstatSync } from "node:fs";
import { ZwpLinuxBufferParamsV1 } from "../../../../protocols/linux-dmabuf-v1";
import { Fd } from "../../ffi/fd";
import { findFormat } from "../../image/formats";
import { toShmFormat } from "../../image/fourcc";
import { MAX_SIDE } from "../../image/pixels";
import type { Client } from "../core/client";
import { LIMITS } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { ClientBuffer } from "../surface/buffer";
import { type Dmabuf, type DmabufImporter, type DmabufPlane, Modifier } from "./dmabuf";
import { DmabufStorage } from "./storage";

/** From this version on, formats are told by feedback, and a client may use no other. */
export const FEEDBACK_VERSION = 4;
const MAX_PLANES = 4;
const { yInvert } = ZwpLinuxBufferParamsV1.Flags;

/** Each plane holds a descriptor, and the process has only so many. */
const openPlanes = new WeakMap<Client, number>();

type Request = [width: number, height: number, format: number, flags: number];

interface Plane extends DmabufPlane {
  readonly modifier: bigint;
  close(): void;
}

/** zwp_linux_buffer_params_v1: gathers the planes of one buffer, and checks them. */
export class BufferParams extends ResourceObject<ZwpLinuxBufferParamsV1> {
  readonly #importer: DmabufImporter;
  /** By index, with holes until all are there. */
  readonly #planes: (Plane | undefined)[] = [];
  #used = false;

  constructor(resource: Resource<ZwpLinuxBufferParamsV1>, importer: DmabufImporter) {
    super(resource);
    this.#importer = importer;
    this.onDestroy(() => closeAll(this.#planes));
    this.handle({
      add: (file, index, offset, stride, high, low) => {
        this.#assertUnused();
        if (index >= MAX_PLANES) throw resource.error("planeIdx", `there is no plane ${index}`);
        if (this.#planes[index]) throw resource.error("planeSet", `plane ${index} is set twice`);
        this.#planes[index] = { ...this.#hold(file), offset, stride, modifier: (BigInt(high) << 32n) | BigInt(low) };
      },
      create: (...request) => {
        const storage = this.#import(...request);
        if (storage) new ClientBuffer(resource.send("created"), storage);
        else this.send("failed");
      },
      createImmed: (buffer, ...request) => {
        const storage = this.#import(...request);
        if (!storage) throw resource.error("invalidWlBuffer", "the dmabuf cannot be imported");
        new ClientBuffer(buffer, storage);
      },
    });
  }

  #assertUnused(): void {
    if (this.#used) throw this.resource.error("alreadyUsed", "it has made a buffer already");
  }

  #hold(file: Fd): Pick<Plane, "fd" | "close"> {
    const { client } = this;
    const count = (change: number): unknown => openPlanes.set(client, (openPlanes.get(client) ?? 0) + change);
    if (openPlanes.get(client) === LIMITS.dmabufPlanes) throw client.overLimit("dmabuf planes", LIMITS.dmabufPlanes);
    const owned = new Fd(file.take());
    count(1);
    const close = (): void => {
      owned.close();
      count(-1);
    };
    return { fd: owned.number, close };
  }

  /** Throws for a client's mistake, and returns null for a buffer that merely cannot be used. */
  #import(...[width, height, format, flags]: Request): DmabufStorage | null {
    this.#assertUnused();
    this.#used = true;
    const [first, ...others] = this.#completePlanes();
    const { modifier } = first;
    if (others.some((plane) => plane.modifier !== modifier)) {
      throw this.resource.error("invalidFormat", "the planes have different modifiers");
    }
    if (width < 1 || height < 1)
      throw this.resource.error("invalidDimensions", `a buffer cannot be ${width}x${height}`);
    const describe = ({ fd, offset, stride }: Plane): DmabufPlane => ({ fd, offset, stride });
    const planes = [describe(first), ...others.map(describe)] as const;
    const dmabuf: Dmabuf = { width, height, format, modifier, planes, yInverted: Boolean(flags & yInvert) };
    if (!this.#isOffered(dmabuf)) return null;
    this.#checkLayout(dmabuf);
    // The other flags are for interlaced video, which the protocol advises refusing.
    const imported = flags & ~yInvert || width > MAX_SIDE || height > MAX_SIDE ? null : this.#importer.import(dmabuf);
    if (!imported) return null;
    const taken = this.#planes.splice(0);
    return new DmabufStorage(dmabuf, imported, () => closeAll(taken));
  }

  #completePlanes(): [Plane, ...Plane[]] {
    const missing = this.#planes.length === 0 ? 0 : this.#planes.findIndex((plane) => !plane);
    if (missing >= 0) throw this.resource.error("incomplete", `plane ${missing} is missing`);
    return this.#planes as [Plane, ...Plane[]];
  }

  #isOffered({ format, modifier }: Dmabuf): boolean {
    if (this.#importer.formats.some((offered) => offered.format === format && offered.modifier === modifier))
      return true;
    if (this.resource.version < FEEDBACK_VERSION) return false;
    const pair = `format 0x${format.toString(16)} with modifier 0x${modifier.toString(16)}`;
    throw this.resource.error("invalidFormat", `${pair} was not offered`);
  }

  #checkLayout({ width, height, format, modifier, planes }: Dmabuf): void {
    // A vendor's modifier may add planes, and gives a stride its own meaning.
    const isPlain = modifier === Modifier.linear || modifier === Modifier.implicit;
    const rgb = isPlain ? findFormat(toShmFormat(format)) : undefined;
    if (rgb && planes.length > 1)
      throw this.resource.error("incomplete", `${rgb.name} has one plane, not ${planes.length}`);
    for (const [index, { fd, offset, stride }] of planes.entries()) {
      // Later planes may have fewer rows.
      const end = offset + stride * (index === 0 ? height : 1);
      const size = sizeOf(fd);
      const plane = `plane ${index}, with stride ${stride} at offset ${offset},`;
      if (rgb && stride < width * rgb.bytesPerPixel) {
        throw this.resource.error("outOfBounds", `${plane} cannot hold a row of ${width} pixels`);
      }
      if (end > size) throw this.resource.error("outOfBounds", `${plane} does not fit ${size} bytes`);
    }
  }
}

function closeAll(planes: readonly (Plane | undefined)[]): void {
  for (const plane of planes) plane?.close();
}

/** Old kernels do not tell, and then an offset has only to fit 32 bits. */
function sizeOf(fd: number): number {
  const stats = fstatSync(fd);
  return stats.size > 0 || stats.isFile() ? stats.size : 2 ** 32;
}
