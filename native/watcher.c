// Bun cannot wait on a descriptor without reading it, so a thread waits in its place.

enum { POLLIN = 1 };

struct pollfd {
  int fd;
  short events, revents;
};

static int (*poll)(struct pollfd *, unsigned long, int);
static long (*read)(int, void *, unsigned long);
static void (*notify)(void);
static int epoll_fd, acknowledge_fd;

static void *watch(void *unused) {
  struct pollfd ready;
  unsigned long acknowledgements;
  ready.fd = epoll_fd;
  ready.events = POLLIN;
  for (;;) {
    if (poll(&ready, 1, -1) < 1) continue;
    notify();
    // The descriptors stay ready until JavaScript has served them.
    while (read(acknowledge_fd, &acknowledgements, sizeof acknowledgements) < 0) {}
  }
}

// Returns 0 or an error number.
int watcher_start(int (*pthread_create)(unsigned long *, void *, void *(*)(void *), void *), void *poll_function,
                  void *read_function, void *notify_function, int epoll, int acknowledge) {
  unsigned long thread;
  poll = poll_function;
  read = read_function;
  notify = notify_function;
  epoll_fd = epoll;
  acknowledge_fd = acknowledge;
  return pthread_create(&thread, 0, watch, 0);
}
