import { ptr, read } from "bun:ffi";
import { WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import type { Frame, FrameStream } from "../../desktop/index";
import type { Fd } from "../../ffi/fd";
import {
  allocate,
  bytesAt,
  created,
  cString,
  libc,
  readPointer,
  readString,
  viewAt,
  writePointer,
} from "../../ffi/libc";
import { callback, type Pointer } from "../../ffi/library";
import { LAYOUTS, loopControl, pw } from "../../ffi/pipewire";
import { FdWatch } from "../../ffi/watcher";
import type { Pixels } from "../../image/pixels";
import { acceptedFormats, parseFormat, type VideoFormat } from "./video-format";

const DIRECTION_INPUT = 0;
const [AUTOCONNECT, MAP_BUFFERS, DONT_RECONNECT] = [1, 4, 128];
const [STATE_ERROR, STATE_UNCONNECTED] = [-1, 0];
const PARAM_FORMAT = 4;
const CHUNK_CORRUPTED = 1;
const PROPERTIES = "media.type=Video media.category=Capture media.role=Screen";

/** The frames of one PipeWire node. Only the newest is kept, so a slow reader skips some. */
export class VideoStream extends Destroyable implements FrameStream {
  /** The stream whose loop is running, which is when PipeWire calls back. */
  static #current: VideoStream | undefined;
  static readonly #callbacks = {
    state_changed: callback([["ptr", "i32", "i32", "ptr"], "void"], (_data, _old, state, reason) => {
      if (VideoStream.#current && (state === STATE_ERROR || state === STATE_UNCONNECTED))
        VideoStream.#current.#ending ??= readString(reason) || "the desktop has stopped sharing it";
    }),
    param_changed: callback([["ptr", "u32", "ptr"], "void"], (_data, id, pod) => {
      if (VideoStream.#current && id === PARAM_FORMAT && pod)
        VideoStream.#current.#format = parseFormat(new Uint32Array(bytesAt(pod, 8 + read.u32(pod)).buffer));
    }),
    process: callback([["ptr"], "void"], () => {
      if (VideoStream.#current) VideoStream.#current.#receive();
    }),
  };

  readonly #subject: string;
  readonly #stream: Pointer;
  #format: VideoFormat | null = null;
  #ending: string | undefined;
  /** What the reader was last given, and the memory that frames go into meanwhile. */
  #given: Uint8Array = new Uint8Array();
  #spare: Uint8Array = new Uint8Array();
  #unread: Pixels | null = null;
  #wake: (() => void) | undefined;

  /** Takes `remote`, a connection to PipeWire. `subject` is what the node shows, for messages. */
  constructor(remote: Fd, node: number, subject: string) {
    super();
    this.#subject = subject;
    this.onDestroy(() => this.#wake?.());
    try {
      pw.pw_init(null, null);
      const loop = created(pw.pw_loop_new(null), "a PipeWire loop");
      this.onDestroy(() => pw.pw_loop_destroy(loop));
      const context = created(pw.pw_context_new(loop, null, 0), "a PipeWire context");
      this.onDestroy(() => pw.pw_context_destroy(context));
      const core = created(pw.pw_context_connect_fd(context, remote.take(), null, 0), "a connection to PipeWire");
      const properties = pw.pw_properties_new_string(cString(PROPERTIES));
      this.#stream = created(pw.pw_stream_new(core, cString("wltk"), properties), "a PipeWire stream");
      this.#listen();
      this.#connect(node);
      const { fd, iterate } = loopControl(loop);
      new FdWatch(fd, () => this.#turn(iterate)).destroyWith(this);
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  async next(): Promise<Frame> {
    while (!this.#unread) {
      if (this.destroyed) throw this.#failure(this.#ending ?? "the stream was closed");
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    const pixels = this.#unread;
    [this.#given, this.#spare, this.#unread] = [this.#spare, this.#given, null];
    return { pixels, transform: 0 };
  }

  #listen(): void {
    const { spa_hook, pw_stream_events } = LAYOUTS;
    const [hook, events] = [allocate(spa_hook.sizeof), allocate(pw_stream_events.sizeof)];
    const table = viewAt(events, pw_stream_events.sizeof);
    for (const name of ["state_changed", "param_changed", "process"] as const)
      writePointer(table, pw_stream_events[name], VideoStream.#callbacks[name]());
    pw.pw_stream_add_listener(this.#stream, hook, events, null);
    this.onDestroy(() => {
      pw.pw_stream_destroy(this.#stream);
      libc.free(hook);
      libc.free(events);
    });
  }

  #connect(node: number): void {
    const formats = acceptedFormats();
    // One array holds the list of PODs and its only member, which keeps both alive for the call.
    const memory = new Uint32Array(2 + formats.length);
    memory.set(formats, 2);
    writePointer(new DataView(memory.buffer), 0, ptr(memory) + 8);
    const flags = AUTOCONNECT | MAP_BUFFERS | DONT_RECONNECT;
    if (pw.pw_stream_connect(this.#stream, DIRECTION_INPUT, node, flags, memory, 1) < 0)
      throw this.#failure("PipeWire cannot connect to its stream");
  }

  #turn(iterate: () => void): void {
    VideoStream.#current = this;
    iterate();
    VideoStream.#current = undefined;
    if (this.#ending) this.destroy();
    else if (this.#unread) this.#wake?.();
  }

  #receive(): void {
    for (;;) {
      const buffer = pw.pw_stream_dequeue_buffer(this.#stream);
      if (!buffer) return;
      const plane = readPointer(readPointer(buffer) as Pointer, LAYOUTS.spa_buffer.datas);
      if (plane && this.#format) this.#copy(plane, this.#format);
      pw.pw_stream_queue_buffer(this.#stream, buffer);
    }
  }

  #copy(plane: Pointer, format: VideoFormat): void {
    const { spa_data, spa_chunk } = LAYOUTS;
    const data = readPointer(plane, spa_data.data);
    const chunk = readPointer(plane, spa_data.chunk) as Pointer;
    // Such a buffer has news of the pointer only.
    if (read.u32(chunk, spa_chunk.size) === 0 || read.u32(chunk, spa_chunk.flags) & CHUNK_CORRUPTED) return;
    const [offset, stride] = [read.u32(chunk, spa_chunk.offset), read.i32(chunk, spa_chunk.stride)];
    const length = stride * format.height;
    if (!data || stride < 4 * format.width || offset + length > read.u32(plane, spa_data.maxsize)) {
      this.#ending = "its frames are not in shared memory of the agreed size";
      return;
    }
    if (this.#spare.length !== length) this.#spare = new Uint8Array(length);
    this.#spare.set(bytesAt(data, offset + length).subarray(offset));
    this.#unread = { ...format, stride, data: this.#spare };
  }

  #failure(reason: string): WltkError {
    return new WltkError("capture", `cannot capture ${this.#subject}: ${reason}`);
  }
}
