// Commits as many frames of a 1920x1080 window as its argument says, each fully damaged and each after the frame
// callback of the last. With a second argument it also captures every frame. WINDOW_SIZE=WxH sets another size.
// RATE=N makes at most N frames a second, for a compositor that sets no pace itself.

#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>
#include <wayland-client.h>

#include "screencopy.h"
#include "xdg-shell.h"

static int width = 1920, height = 1080;
#define STRIDE (width * 4)
#define SIZE (STRIDE * height)
enum { GLOBAL = 0, READY = 2, FAILED = 3, BUFFER_DONE = 6 };

static struct wl_display *display;
static struct wl_compositor *compositor;
static struct wl_shm *shm;
static struct wl_output *output;
static struct xdg_wm_base *shell;
static struct zwlr_screencopy_manager_v1 *screencopy;
static int configured, drawn, captured;

static int on_registry(const void *_, void *registry, uint32_t event, const struct wl_message *m, union wl_argument *args) {
#define BIND(variable, interface, version) \
  if (event == GLOBAL && !strcmp(args[1].s, interface.name)) variable = wl_registry_bind(registry, args[0].u, &interface, version)
  BIND(compositor, wl_compositor_interface, 4);
  BIND(shm, wl_shm_interface, 1);
  BIND(output, wl_output_interface, 1);
  BIND(shell, xdg_wm_base_interface, 1);
  BIND(screencopy, zwlr_screencopy_manager_v1_interface, 3);
  return 0;
}

static int on_shell(const void *_, void *base, uint32_t event, const struct wl_message *m, union wl_argument *args) {
  xdg_wm_base_pong(base, args[0].u);
  return 0;
}

static int on_window(const void *_, void *window, uint32_t event, const struct wl_message *m, union wl_argument *args) {
  xdg_surface_ack_configure(window, args[0].u);
  configured = 1;
  return 0;
}

static int on_frame(const void *_, void *callback, uint32_t event, const struct wl_message *m, union wl_argument *args) {
  wl_callback_destroy(callback);
  drawn = 1;
  return 0;
}

static int on_capture(const void *buffer, void *frame, uint32_t event, const struct wl_message *m, union wl_argument *args) {
  if (event == FAILED) exit(1);
  if (event == BUFFER_DONE) zwlr_screencopy_frame_v1_copy(frame, (struct wl_buffer *)buffer);
  if (event == READY) zwlr_screencopy_frame_v1_destroy(frame), captured = 1;
  return 0;
}

static void listen(void *proxy, wl_dispatcher_func_t dispatcher, const void *context) {
  wl_proxy_add_dispatcher(proxy, dispatcher, context, NULL);
}

static void await(int *flag) {
  while (!*flag) {
    if (wl_display_dispatch(display) < 0) exit(1);
  }
  *flag = 0;
}

static struct wl_buffer *create_buffer(int shade) {
  int fd = memfd_create("frame", 0);
  if (ftruncate(fd, SIZE) < 0) exit(1);
  memset(mmap(NULL, SIZE, PROT_WRITE, MAP_SHARED, fd, 0), shade, SIZE);
  return wl_shm_pool_create_buffer(wl_shm_create_pool(shm, fd, SIZE), 0, width, height, STRIDE, WL_SHM_FORMAT_XRGB8888);
}

static void keep_rate(int rate) {
  static long due;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  long microseconds = now.tv_sec * 1000000 + now.tv_nsec / 1000;
  if (due > microseconds) usleep(due - microseconds);
  due = (due > microseconds ? due : microseconds) + 1000000 / rate;
}

int main(int argc, char **argv) {
  if (argc < 2 || !(display = wl_display_connect(NULL))) return 1;
  if (getenv("WINDOW_SIZE")) sscanf(getenv("WINDOW_SIZE"), "%dx%d", &width, &height);
  listen(wl_display_get_registry(display), on_registry, NULL);
  wl_display_roundtrip(display);
  listen(shell, on_shell, NULL);
  struct wl_buffer *buffers[] = {create_buffer(0x40), create_buffer(0x80)}, *target = create_buffer(0);
  struct wl_surface *surface = wl_compositor_create_surface(compositor);
  struct xdg_surface *window = xdg_wm_base_get_xdg_surface(shell, surface);
  listen(window, on_window, NULL);
  xdg_surface_get_toplevel(window);
  wl_surface_commit(surface);
  await(&configured);

  for (int left = atoi(argv[1]); left > 0; left--) {
    if (getenv("RATE")) keep_rate(atoi(getenv("RATE")));
    wl_surface_attach(surface, buffers[left % 2], 0, 0);
    wl_surface_damage_buffer(surface, 0, 0, width, height);
    listen(wl_surface_frame(surface), on_frame, NULL);
    wl_surface_commit(surface);
    if (argc > 2) {
      listen(zwlr_screencopy_manager_v1_capture_output(screencopy, 0, output), on_capture, target);
      await(&captured);
    }
    await(&drawn);
  }
  return 0;
}
