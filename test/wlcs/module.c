// The integration module that wlcs loads. It passes each hook on to driver.ts, as a line of text, and returns once
// the answer says that the hook has been applied. One driver serves the whole run, with a new compositor for each test.

#define _GNU_SOURCE
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <wayland-client-core.h>
#include <wlcs/display_server.h>
#include <wlcs/pointer.h>
#include <wlcs/touch.h>

enum { NO_FD = -1, MAX_GLOBALS = 128 };

static int driver = NO_FD;

static void check(int success, const char *action) {
  if (success) return;
  fprintf(stderr, "the wlcs module cannot %s\n", action);
  exit(1);
}

static void start_driver(void) {
  char *argv[] = {"bun", getenv("WLTK_WLCS_DRIVER"), NULL};
  int ends[2];
  pid_t pid;
  posix_spawn_file_actions_t actions;
  check(argv[1] != NULL, "find WLTK_WLCS_DRIVER");
  check(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0, "make a socket pair");
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  check(posix_spawnp(&pid, argv[0], &actions, NULL, argv, environ) == 0, "start bun");
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  driver = ends[0];
}

// Sends a command, with a descriptor if there is one. The answer is valid until the next call.
static char *ask(int fd, const char *format, ...) {
  static char line[8192];
  va_list args;
  va_start(args, format);
  struct iovec text = {line, vsnprintf(line, sizeof line, format, args)};
  va_end(args);
  struct msghdr message = {.msg_iov = &text, .msg_iovlen = 1};
  _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof fd)] = {0};
  if (fd != NO_FD) {
    message.msg_control = control;
    message.msg_controllen = sizeof control;
    struct cmsghdr *header = CMSG_FIRSTHDR(&message);
    *header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof fd), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(header), &fd, sizeof fd);
  }
  if (driver == NO_FD) start_driver();
  check(sendmsg(driver, &message, MSG_NOSIGNAL) > 0, "reach its driver");

  size_t length = 0;
  do {
    ssize_t count = read(driver, line + length, sizeof line - length);
    check(count > 0, "hear from its driver");
    length += count;
  } while (line[length - 1] != '\n');
  line[length - 1] = '\0';
  return line;
}

static void move_absolute(WlcsPointer *pointer, wl_fixed_t x, wl_fixed_t y) {
  ask(NO_FD, "moveTo %f %f", wl_fixed_to_double(x), wl_fixed_to_double(y));
}

static void move_relative(WlcsPointer *pointer, wl_fixed_t x, wl_fixed_t y) {
  ask(NO_FD, "moveBy %f %f", wl_fixed_to_double(x), wl_fixed_to_double(y));
}

static void button_up(WlcsPointer *pointer, int button) { ask(NO_FD, "button %d 0", button); }
static void button_down(WlcsPointer *pointer, int button) { ask(NO_FD, "button %d 1", button); }
static void destroy_pointer(WlcsPointer *pointer) {}

static WlcsPointer *create_pointer(WlcsDisplayServer *server) {
  static WlcsPointer pointer = {1, move_absolute, move_relative, button_up, button_down, destroy_pointer};
  return &pointer;
}

struct finger {
  WlcsTouch touch;
  int id;
};

static int id_of(WlcsTouch *touch) { return ((struct finger *)touch)->id; }

// wlcs passes whole pixels here, whatever the type says.
static void touch_down(WlcsTouch *touch, wl_fixed_t x, wl_fixed_t y) {
  ask(NO_FD, "touchDown %d %d %d", id_of(touch), x, y);
}

static void touch_move(WlcsTouch *touch, wl_fixed_t x, wl_fixed_t y) {
  ask(NO_FD, "touchMotion %d %d %d", id_of(touch), x, y);
}

static void touch_up(WlcsTouch *touch) { ask(NO_FD, "touchUp %d", id_of(touch)); }
static void destroy_touch(WlcsTouch *touch) { free(touch); }

static WlcsTouch *create_touch(WlcsDisplayServer *server) {
  static int fingers;
  struct finger *finger = malloc(sizeof *finger);
  *finger = (struct finger){{1, touch_down, touch_move, touch_up, destroy_touch}, fingers++};
  return &finger->touch;
}

static void start(WlcsDisplayServer *server) { ask(NO_FD, "start"); }
static void stop(WlcsDisplayServer *server) { ask(NO_FD, "stop"); }

// A connection goes by the number of the descriptor that wlcs holds.
static int create_client_socket(WlcsDisplayServer *server) {
  int ends[2];
  check(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0, "make a socket pair");
  ask(ends[1], "connect %d", ends[0]);
  close(ends[1]);
  return ends[0];
}

static void position_window(WlcsDisplayServer *server, wl_display *client, wl_surface *surface, int x, int y) {
  wl_display_flush(client);
  ask(NO_FD, "place %d %u %d %d", wl_display_get_fd(client), wl_proxy_get_id((struct wl_proxy *)surface), x, y);
}

static const WlcsIntegrationDescriptor *get_descriptor(const WlcsDisplayServer *server) {
  static WlcsExtensionDescriptor globals[MAX_GLOBALS];
  static WlcsIntegrationDescriptor descriptor = {1, 0, globals};
  if (descriptor.num_extensions > 0) return &descriptor;
  char *list = strdup(ask(NO_FD, "globals"));
  for (char *name; list && descriptor.num_extensions < MAX_GLOBALS && (name = strsep(&list, " "));) {
    globals[descriptor.num_extensions++] = (WlcsExtensionDescriptor){name, atoi(strsep(&list, " "))};
  }
  return &descriptor;
}

static WlcsDisplayServer *create_server(int argc, const char **argv) {
  static WlcsDisplayServer server = {
      2, start, stop, create_client_socket, position_window, create_pointer, create_touch, get_descriptor,
  };
  return &server;
}

static void destroy_server(WlcsDisplayServer *server) {}

const WlcsServerIntegration wlcs_server_integration = {1, create_server, destroy_server};
