// A compositor on wltk/server that draws with OpenGL ES: shm buffers as textures, and dmabufs as EGL images, without a
// copy. It has no screen of its own: look at it with `wltk shot` or grim, on the display that it prints.
// Usage: [DRM_DEVICE=/dev/dri/renderD128] bun examples/opengl.ts PROGRAM [ARG...]     (with no such device, shm only)

import { dlopen, type FFIFunction, type FFITypeOrString, linkSymbols, type Pointer, ptr } from "bun:ffi";
import { existsSync, openSync } from "node:fs";
import * as server from "wltk/server";

const SCREEN = { x: 0, y: 0, width: 800, height: 600 };
const REFRESH = 60;
const DEVICE = process.env.DRM_DEVICE ?? "/dev/dri/renderD128";

// First, EGL and OpenGL. A function is given as its name, its result and its arguments.
const text = (string: string): Buffer => Buffer.from(`${string}\0`);
const { eglGetProcAddress } = dlopen("libEGL.so.1", { eglGetProcAddress: { args: ["ptr"], returns: "ptr" } }).symbols;

function bind<Name extends string>(
  prefix: string,
  types: Record<Name, string>,
): Record<Name, (...args: unknown[]) => number> {
  const functions = Object.entries<string>(types).map(([name, signature]): [string, FFIFunction] => {
    const [returns, ...args] = signature.split(" ") as FFITypeOrString[];
    return [name, { returns, args, ptr: eglGetProcAddress(text(prefix + name)) as Pointer }];
  });
  return linkSymbols(Object.fromEntries(functions)).symbols as never;
}

const egl = bind("egl", {
  GetPlatformDisplay: "ptr u32 ptr ptr",
  Initialize: "u32 ptr ptr ptr",
  CreateContext: "ptr ptr ptr ptr ptr",
  MakeCurrent: "u32 ptr ptr ptr ptr",
  CreateImageKHR: "ptr ptr ptr u32 ptr ptr",
  DestroyImageKHR: "u32 ptr ptr",
});
const gl = bind("gl", {
  CreateProgram: "u32",
  CreateShader: "u32 u32",
  ShaderSource: "void u32 i32 ptr ptr",
  CompileShader: "void u32",
  AttachShader: "void u32 u32",
  LinkProgram: "void u32",
  UseProgram: "void u32",
  Uniform4f: "void i32 f32 f32 f32 f32",
  Uniform2i: "void i32 i32 i32",
  GenTextures: "void i32 ptr",
  DeleteTextures: "void i32 ptr",
  BindTexture: "void u32 u32",
  TexParameteri: "void u32 u32 i32",
  TexImage2D: "void u32 i32 i32 i32 i32 i32 u32 u32 ptr",
  EGLImageTargetTexture2DOES: "void u32 ptr",
  BindFramebuffer: "void u32 u32",
  FramebufferTexture2D: "void u32 u32 u32 u32 i32",
  Viewport: "void i32 i32 i32 i32",
  Enable: "void u32",
  BlendFunc: "void u32 u32",
  ClearColor: "void f32 f32 f32 f32",
  Clear: "void u32",
  DrawArrays: "void u32 i32 i32",
  ReadPixels: "void i32 i32 i32 i32 u32 u32 ptr",
});
const [PLATFORM_GBM, PLATFORM_SURFACELESS, CONTEXT_VERSION, NONE] = [0x31d7, 0x31dd, 0x3098, 0x3038];
const [LINUX_DMA_BUF, WIDTH, HEIGHT, FOURCC, FD, OFFSET, PITCH] = [
  0x3270, 0x3057, 0x3056, 0x3271, 0x3272, 0x3273, 0x3274,
];
const [TEXTURE_2D, MIN_FILTER, LINEAR, RGBA, UNSIGNED_BYTE] = [0xde1, 0x2801, 0x2601, 0x1908, 0x1401];
const [WRAP_S, WRAP_T, CLAMP_TO_EDGE, VERTEX_SHADER, FRAGMENT_SHADER] = [0x2802, 0x2803, 0x812f, 0x8b31, 0x8b30];
const [FRAMEBUFFER, COLOR_ATTACHMENT, COLOR_BUFFER, TRIANGLE_STRIP] = [0x8d40, 0x8ce0, 0x4000, 5];
const [BLEND, ONE, ONE_MINUS_SOURCE_ALPHA] = [0xbe2, 1, 0x303];
const fourcc = (letters: string): number => Buffer.from(letters).readUInt32LE();
/** The format whose bytes are OpenGL's RGBA. */
const ABGR8888 = fourcc("AB24");

const gbm = existsSync(DEVICE)
  ? dlopen("libgbm.so.1", { gbm_create_device: { args: ["i32"], returns: "ptr" } }).symbols.gbm_create_device(
      openSync(DEVICE, "r+"),
    )
  : null;
const gpu = egl.GetPlatformDisplay(gbm ? PLATFORM_GBM : PLATFORM_SURFACELESS, gbm, null);
const context =
  egl.Initialize(gpu, null, null) && egl.CreateContext(gpu, null, null, Int32Array.of(CONTEXT_VERSION, 3, NONE));
if (!context || !egl.MakeCurrent(gpu, null, null, context)) throw new Error("there is no OpenGL ES 3.1");

// One rectangle, whose corners come from their numbers. `place` and `crop` are fractions of the screen and the buffer.
const VERTEX = `layout(location = 0) uniform vec4 place;
layout(location = 1) uniform vec4 crop;
layout(location = 2) uniform ivec2 transformAndInvert;
out vec2 at;
void main() {
  at = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4((place.xy + at * place.zw) * 2.0 - 1.0, 0, 1);
  if (transformAndInvert.x >= 4) at.x = 1.0 - at.x;
  for (int turns = transformAndInvert.x & 3; turns > 0; turns--) at = vec2(at.y, 1.0 - at.x);
  at = crop.xy + at * crop.zw;
  if (transformAndInvert.y == 1) at.y = 1.0 - at.y;
}`;
const FRAGMENT = "uniform sampler2D picture; in vec2 at; out vec4 color; void main() { color = texture(picture, at); }";

const shaders = gl.CreateProgram();
for (const [kind, source] of [
  [VERTEX_SHADER, VERTEX],
  [FRAGMENT_SHADER, FRAGMENT],
] as const) {
  const [shader, bytes] = [gl.CreateShader(kind), text(`#version 310 es\nprecision highp float;\n${source}`)];
  gl.ShaderSource(shader, 1, BigUint64Array.of(BigInt(ptr(bytes.buffer as ArrayBuffer, bytes.byteOffset))), null);
  gl.CompileShader(shader);
  gl.AttachShader(shaders, shader);
}
gl.LinkProgram(shaders);
gl.UseProgram(shaders);

/** A new texture, which is left bound. */
function createTexture(): number {
  const id = new Uint32Array(1);
  gl.GenTextures(1, id);
  gl.BindTexture(TEXTURE_2D, id[0]);
  gl.TexParameteri(TEXTURE_2D, MIN_FILTER, LINEAR);
  for (const axis of [WRAP_S, WRAP_T]) gl.TexParameteri(TEXTURE_2D, axis, CLAMP_TO_EDGE);
  return id[0] as number;
}

function upload({ width, height, data }: server.Pixels): void {
  gl.TexImage2D(TEXTURE_2D, 0, RGBA, width, height, 0, RGBA, UNSIGNED_BYTE, data);
}

// It draws into a texture, and reads that back for screenshots. One with a monitor would show it there.
const screen = server.createPixels(SCREEN, ABGR8888);
const target = createTexture();
upload(screen);
gl.BindFramebuffer(FRAMEBUFFER, 1);
gl.FramebufferTexture2D(FRAMEBUFFER, COLOR_ATTACHMENT, TEXTURE_2D, target, 0);
gl.Viewport(0, 0, SCREEN.width, SCREEN.height);
gl.Enable(BLEND);
gl.BlendFunc(ONE, ONE_MINUS_SOURCE_ALPHA);
gl.ClearColor(0.125, 0.1875, 0.28125, 1);

// Then, buffers. A dmabuf becomes an image once, when its client makes it. An shm buffer is uploaded for each commit.
const images = new Map<server.Dmabuf, number>();
const importer: server.DmabufImporter = {
  // With no modifier named, the driver knows the layout of what it has allocated itself.
  formats: ["AR24", "XR24", "AB24", "XB24"].map((name) => ({
    format: fourcc(name),
    modifier: server.Modifier.implicit,
  })),
  import(dmabuf) {
    const [{ width, height, format }, { fd, offset, stride }] = [dmabuf, dmabuf.planes[0]];
    const layout = Int32Array.of(
      WIDTH,
      width,
      HEIGHT,
      height,
      FOURCC,
      format,
      FD,
      fd,
      OFFSET,
      offset,
      PITCH,
      stride,
      NONE,
    );
    const image = egl.CreateImageKHR(gpu, null, LINUX_DMA_BUF, null, layout);
    if (!image) return null;
    images.set(dmabuf, image);
    return { free: () => images.delete(dmabuf) && egl.DestroyImageKHR(gpu, image) };
  },
};

const textures = new Map<server.Surface, number>();

function updateTexture(surface: server.Surface): void {
  const { buffer } = surface;
  gl.DeleteTextures(1, Uint32Array.of(textures.get(surface) ?? 0));
  textures.delete(surface);
  if (!buffer || surface.destroyed) return;
  textures.set(surface, createTexture());
  if (buffer.dmabuf) return void gl.EGLImageTargetTexture2DOES(TEXTURE_2D, images.get(buffer.dmabuf));
  const rgba = server.createPixels(buffer.size, ABGR8888);
  buffer.read((pixels) => server.drawPixels(rgba, pixels));
  upload(rgba);
}

function drawSurface({ surface, position }: server.PlacedSurface): void {
  const { buffer, bufferCrop, size, transform } = surface;
  const setRect = (uniform: number, { x, y, width, height }: server.Rect, whole: server.Size): unknown =>
    gl.Uniform4f(uniform, x / whole.width, y / whole.height, width / whole.width, height / whole.height);
  if (!buffer) return;
  gl.BindTexture(TEXTURE_2D, textures.get(surface));
  setRect(0, { ...size, ...position }, SCREEN);
  setRect(1, bufferCrop, buffer.size);
  gl.Uniform2i(2, transform, buffer.dmabuf?.yInverted ? 1 : 0);
  gl.DrawArrays(TRIANGLE_STRIP, 0, 4);
}

// Last, the compositor. Each window is shown a little further down than the one before.
using display = new server.Display();
const windows = new Set<server.Toplevel>();
let isScheduled = false;

function drawFrame(): void {
  isScheduled = false;
  const scene = [...windows].flatMap(({ surface }, index) => surface.tree.flatten({ x: 40 * index, y: 40 * index }));
  gl.Clear(COLOR_BUFFER);
  scene.forEach(drawSurface);
  // This waits for the drawing too, so no buffer is released while the GPU still reads it.
  gl.ReadPixels(0, 0, SCREEN.width, SCREEN.height, RGBA, UNSIGNED_BYTE, screen.data);
  for (const { surface } of scene) surface.sendFrameDone(performance.now());
}

function scheduleFrame(): void {
  if (!isScheduled) setTimeout(drawFrame, 1000 / REFRESH).unref();
  isScheduled = true;
}

new server.SurfaceFactory(display).on("surface", (surface) => {
  surface.on("commit", ({ changed }) => changed.has("buffer") && updateTexture(surface));
  surface.on("treeChange", scheduleFrame);
  surface.onDestroy(() => updateTexture(surface));
});
new server.XdgShell(display).on("toplevel", (toplevel) => {
  for (const event of ["initialCommit", "request"] as const) toplevel.on(event, () => toplevel.configure());
  toplevel.on("map", () => windows.add(toplevel));
  toplevel.on("unmap", () => windows.delete(toplevel) && scheduleFrame());
});
for (const Protocol of [server.Shm, server.Subcompositor, server.Viewporter, server.XdgOutputs]) new Protocol(display);
if (gbm) new server.LinuxDmabuf(display, { importer, device: DEVICE });
new server.DataDevices(new server.Seat(display));
new server.Output(display, { name: "OPENGL-1", mode: { ...SCREEN, refresh: REFRESH } });

/** What a screenshot tool sees. It counts all of the screen as changed, so nobody has to wait for a change. */
class ScreenFeed extends server.Destroyable implements server.Feed {
  readonly size = SCREEN;
  readonly format = screen.format;
  read = () => ({ pixels: screen, damage: server.Region.of([SCREEN]) });
  onChange = () => () => {};
}
new server.Screencopy(display, {
  open: () => new ScreenFeed(),
  now: () => performance.now(),
  openCursor() {
    throw new Error("only ImageCopyCapture asks for the cursor");
  },
});

drawFrame();
const listener = display.listen();
console.log(listener.name);
const env = { ...process.env, ...listener.env, WAYLAND_SOCKET: undefined, DISPLAY: undefined };
process.exitCode = await Bun.spawn(process.argv.slice(2), { env, stdio: ["ignore", "inherit", "inherit"] }).exited;
