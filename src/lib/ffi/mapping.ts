import { WltkError } from "../base/errors";
import { bytesAt, check, libc, libcAddress, offsetPointer } from "./libc";
import { nativeModule, type Pointer } from "./library";

const [PROT_READ, PROT_READ_WRITE] = [0b01, 0b11];
const MAP_SHARED = 1;
const MREMAP_MAYMOVE = 1;

const guard = nativeModule("sigbus-guard.c", {
  guard_install: [["ptr", "ptr"], "i32"],
  guard_begin: [["i32", "ptr", "i64_fast"], "void"],
  guard_end: [["i32"], "i32"],
  guard_probe: [["ptr", "i64_fast", "i64_fast"], "i32"],
});
let guardInstalled = false;
const RANGES = { read: 0, write: 1 } as const;
const guarded: Record<Access, Mapping | null> = { read: null, write: null };

/** One mapping can be read while one is written, as in a copy. */
export type Access = keyof typeof RANGES;

/** A file mapped into memory, shared with another process. */
export class Mapping implements Disposable {
  #address: Pointer | null;
  #size: number;
  /** Set once the file was found shorter than the mapping. From then on the mapping is private memory. */
  truncated = false;

  /** Does not take `fd`, which may be closed afterwards. */
  constructor(fd: number, size: number, { readOnly = false, offset = 0 } = {}) {
    const protection = readOnly ? PROT_READ : PROT_READ_WRITE;
    this.#address = check(libc.mmap(null, size, protection, MAP_SHARED, fd, offset), "map shared memory") as Pointer;
    this.#size = size;
  }

  get size(): number {
    return this.#size;
  }

  /** The memory itself. It must not be touched after `resize` or `unmap`: see `revoke`. */
  bytes(offset = 0, length: number = this.#size - offset): Uint8Array {
    return bytesAt(this.addressAt(offset), length);
  }

  /** As `bytes`, without an array. */
  addressAt(offset: number): Pointer {
    return offsetPointer(this.#mapped(), offset);
  }

  /** Touches one byte, and sets `truncated` if the file no longer reaches so far. */
  probe(offset: number): void {
    installGuard();
    if (guard.guard_probe(this.#mapped(), this.#size, offset)) this.truncated = true;
  }

  /** Runs `use`, during which a file that its owner has shortened reads as zeros instead of ending this process. */
  guarded<T>(use: () => T, access: Access = "read"): T {
    if (guarded[access] === this) return use();
    if (guarded[access]) throw new WltkError("nested-access", "the pixels of two shm pools cannot be accessed at once");
    installGuard();
    guard.guard_begin(RANGES[access], this.#mapped(), this.#size);
    guarded[access] = this;
    try {
      return use();
    } finally {
      guarded[access] = null;
      if (guard.guard_end(RANGES[access])) this.truncated = true;
    }
  }

  resize(size: number): void {
    const moved = libc.mremap(this.#mapped(), this.#size, size, MREMAP_MAYMOVE);
    this.#address = check(moved, "resize shared memory") as Pointer;
    this.#size = size;
  }

  unmap(): void {
    if (this.#address) libc.munmap(this.#address, this.#size);
    this.#address = null;
  }

  [Symbol.dispose](): void {
    this.unmap();
  }

  #mapped(): Pointer {
    if (!this.#address) throw new WltkError("destroyed", "shared memory was used after it was unmapped");
    return this.#address;
  }
}

function installGuard(): void {
  if (!guardInstalled) check(guard.guard_install(libcAddress("sigaction"), libcAddress("mmap")), "handle SIGBUS");
  guardInstalled = true;
}

/** Empties an array from `Mapping.bytes`, and every view of it, so that a stale one cannot reach the memory. */
export function revoke(bytes: Uint8Array): void {
  const buffer = bytes.buffer as ArrayBuffer;
  if (!buffer.detached) buffer.transfer(0);
}
