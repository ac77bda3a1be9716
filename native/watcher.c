// Bun cannot wait on a descriptor without reading it, so a thread waits in its place.

static int (*epoll_wait)(int, void *, int, int);
static void (*notify)(void);
static int trigger_fd;

// The trigger fires once, and JavaScript sets it again when it has served the descriptors.
static void *watch(void *unused) {
  long event[2];
  for (;;) {
    if (epoll_wait(trigger_fd, event, 1, -1) == 1) notify();
  }
}

// Returns 0 or an error number.
int watcher_start(int (*pthread_create)(unsigned long *, void *, void *(*)(void *), void *), void *wait_function,
                  void *notify_function, int trigger) {
  unsigned long thread;
  epoll_wait = wait_function;
  notify = notify_function;
  trigger_fd = trigger;
  return pthread_create(&thread, 0, watch, 0);
}
