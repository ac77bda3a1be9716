import { type WlBuffer, WlShm, type WlShmPool } from "../../../../protocols/wayland";
import type { Fd } from "../../ffi/fd";
import { SystemError } from "../../ffi/libc";
import { type Access, Mapping } from "../../ffi/mapping";
import { findFormat, PIXEL_FORMATS } from "../../image/formats";
import { lendPixels, MappedPixels } from "../../image/mapped-pixels";
import { MAX_SIDE, type PixelLayout, type Pixels } from "../../image/pixels";
import type { Client } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { LIMITS } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { type BufferStorage, ClientBuffer } from "./buffer";

/** How much of a client's destroyed buffers is copied out of its reach. Beyond this, they stay in their pools. */
const MAX_COPIED_BYTES = 256 * 2 ** 20;

let poolsInAll = 0;

interface Usage {
  pools: number;
  mappedBytes: number;
  copiedBytes: number;
}

/** wl_shm: buffers in memory that a client shares. */
export class Shm extends Global<WlShm> {
  readonly #usage = new WeakMap<Client, Usage>();

  constructor(display: Display) {
    super(display, WlShm, { version: 2 });
  }

  protected override bind(resource: Resource<WlShm>): void {
    const usage = this.#usage.get(resource.client) ?? { pools: 0, mappedBytes: 0, copiedBytes: 0 };
    this.#usage.set(resource.client, usage);
    resource.handle({
      createPool: (pool, fd, size) => {
        if (size <= 0) throw resource.error("invalidStride", `a pool cannot be ${size} bytes`);
        new Pool(pool, new PoolMemory(resource, usage, fd, size));
      },
    });
    for (const { code } of PIXEL_FORMATS) resource.send("format", code);
  }
}

/** A pool's mapping, which lasts until the pool and all its buffers are gone. */
class PoolMemory {
  readonly mapping: Mapping;
  #holds = 1;

  constructor(
    shm: Resource<WlShm>,
    readonly usage: Usage,
    fd: Fd,
    size: number,
  ) {
    if (usage.pools >= LIMITS.shmPools) throw shm.client.overLimit("shm pools", LIMITS.shmPools);
    if (poolsInAll >= LIMITS.shmPoolsInAll) throw shm.client.overLimit("shm pools in all", LIMITS.shmPoolsInAll);
    this.mapping = this.#map(shm, size, () => new Mapping(fd.number, size));
    usage.pools++;
    poolsInAll++;
  }

  grow(pool: Resource, size: number): void {
    this.#map(pool, size - this.mapping.size, () => this.mapping.resize(size));
  }

  hold(): void {
    this.#holds++;
  }

  drop(): void {
    if (--this.#holds > 0) return;
    this.usage.pools--;
    poolsInAll--;
    this.usage.mappedBytes -= this.mapping.size;
    this.mapping.unmap();
  }

  #map<T>(culprit: Resource, bytes: number, map: () => T): T {
    if (this.usage.mappedBytes + bytes > LIMITS.shmBytes)
      throw culprit.client.overLimit("bytes of shm", LIMITS.shmBytes);
    try {
      const result = map();
      this.usage.mappedBytes += bytes;
      return result;
    } catch (error) {
      throw error instanceof SystemError ? culprit.errorWithCode(WlShm.Error.invalidFd, error.message) : error;
    }
  }
}

class Pool extends ResourceObject<WlShmPool> {
  constructor(resource: Resource<WlShmPool>, memory: PoolMemory) {
    super(resource);
    this.onDestroy(() => memory.drop());
    this.handle({
      createBuffer: (buffer, offset, width, height, stride, format) => {
        const layout = { width, height, stride, format };
        this.#check(layout, offset, memory.mapping.size);
        new ClientBuffer(buffer, new ShmStorage(buffer, memory, offset, layout));
      },
      resize: (size) => {
        if (size < memory.mapping.size) throw resource.errorWithCode(WlShm.Error.invalidFd, "a pool cannot shrink");
        memory.grow(resource, size);
      },
    });
  }

  #check({ width, height, stride, format }: PixelLayout, offset: number, poolSize: number): void {
    const known = findFormat(format);
    if (!known) throw this.resource.errorWithCode(WlShm.Error.invalidFormat, `no format 0x${format.toString(16)}`);
    const fits = offset >= 0 && stride >= width * known.bytesPerPixel && offset + stride * height <= poolSize;
    if (width <= 0 || height <= 0 || !fits) {
      const buffer = `${width}x${height} with stride ${stride} at offset ${offset}`;
      throw this.resource.errorWithCode(WlShm.Error.invalidStride, `${buffer} does not fit ${poolSize} bytes`);
    }
    if (width > MAX_SIDE || height > MAX_SIDE) throw this.client.overLimit("pixels on a buffer's side", MAX_SIDE);
  }
}

class ShmStorage implements BufferStorage {
  readonly isShm = true;
  readonly #resource: Resource<WlBuffer>;
  readonly #memory: PoolMemory;
  readonly #offset: number;
  readonly #length: number;
  #copy: Uint8Array | null = null;

  constructor(
    resource: Resource<WlBuffer>,
    memory: PoolMemory,
    offset: number,
    readonly layout: PixelLayout,
  ) {
    this.#resource = resource;
    this.#memory = memory;
    this.#offset = offset;
    this.#length = layout.stride * layout.height;
    memory.hold();
  }

  access<T>(use: (pixels: Pixels) => T, purpose: Access = "read"): T {
    if (this.#copy) return lendPixels(this.layout, this.#copy, use);
    const { mapping } = this.#memory;
    // `use` may drop the last hold on the buffer.
    this.#memory.hold();
    try {
      using pixels = new MappedPixels(this.layout, mapping.addressAt(this.#offset));
      return mapping.guarded(() => use(pixels), purpose);
    } finally {
      this.#memory.drop();
      this.#refuseIfTruncated();
    }
  }

  /** Nothing reads a buffer that nobody looks at, so its last byte stands in for the rest. */
  verify(): void {
    this.#memory.mapping.probe(this.#offset + this.#length - 1);
    this.#refuseIfTruncated();
  }

  orphan(): void {
    const { usage } = this.#memory;
    if (usage.copiedBytes + this.#length > MAX_COPIED_BYTES) return;
    this.#copy = this.access(({ data }) => data.slice());
    usage.copiedBytes += this.#length;
    this.#memory.drop();
  }

  free(): void {
    if (this.#copy) this.#memory.usage.copiedBytes -= this.#length;
    else this.#memory.drop();
    this.#copy = null;
  }

  #refuseIfTruncated(): void {
    if (!this.#memory.mapping.truncated) return;
    this.#resource.errorWithCode(WlShm.Error.invalidFd, "the pool's file is too short").post();
  }
}
