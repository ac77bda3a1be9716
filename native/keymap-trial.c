// Compiles a keymap in a copy of this process, where it costs nothing if libxkbcommon aborts, crashes or never ends.
// The constants are those of Linux on x86-64 and arm64.

enum { RTLD_LAZY = 1, PR_SET_DUMPABLE = 4, ITIMER_PROF = 2, LAST_SIGNAL = 31, EINTR = 4, O_CLOEXEC = 02000000 };
enum { XKB_KEYMAP_FORMAT_TEXT_V1 = 1 };

static int (*fork)(void), (*pipe2)(int *, int), (*close)(int), (*waitpid)(int, int *, int), *(*errno_location)(void);
static int (*prctl)(int, long), (*sigsetmask)(int), (*setitimer)(int, long *, long *), (*alarm)(int);
static long (*read)(int, void *, long), (*write)(int, void *, long);
static void (*signal)(int, void *), (*exit_now)(int);
static void (*set_log_fn)(void *, void *);
static void *(*new_from_string)(void *, char *, int, int), *(*get_as_string)(void *, int);

// libxkbcommon must be loaded already.
void trial_bind(void *(*dlopen)(char *, int), void *(*dlsym)(void *, char *)) {
  void *libc = dlopen("libc.so.6", RTLD_LAZY), *xkb = dlopen("libxkbcommon.so.0", RTLD_LAZY);
  fork = dlsym(libc, "fork");
  pipe2 = dlsym(libc, "pipe2");
  close = dlsym(libc, "close");
  waitpid = dlsym(libc, "waitpid");
  errno_location = dlsym(libc, "__errno_location");
  prctl = dlsym(libc, "prctl");
  sigsetmask = dlsym(libc, "sigsetmask");
  setitimer = dlsym(libc, "setitimer");
  alarm = dlsym(libc, "alarm");
  read = dlsym(libc, "read");
  write = dlsym(libc, "write");
  signal = dlsym(libc, "signal");
  exit_now = dlsym(libc, "_exit");
  set_log_fn = dlsym(xkb, "xkb_context_set_log_fn");
  new_from_string = dlsym(xkb, "xkb_keymap_new_from_string");
  get_as_string = dlsym(xkb, "xkb_keymap_get_as_string");
}

// The copy has no JavaScript engine, so none of its handlers may run. It must print nothing and leave no core file.
static void isolate(void *context, int cpu_milliseconds) {
  long timer[4] = {0, 0, cpu_milliseconds / 1000, cpu_milliseconds % 1000 * 1000};
  for (int number = 1; number <= LAST_SIGNAL; number++) signal(number, 0);
  sigsetmask(0);
  prctl(PR_SET_DUMPABLE, 0);
  close(2);
  set_log_fn(context, 0);
  setitimer(ITIMER_PROF, timer, 0);
  // Should it wait for a lock that another thread held at the fork.
  alarm(10);
}

// Returns 1 if the compiler came back, with a keymap or without; 0 if it did not; or a negative errno.
int trial_run(void *context, char *text, int cpu_milliseconds) {
  int ends[2];
  char survived = 0;
  if (pipe2(ends, O_CLOEXEC) < 0) return -*errno_location();
  int pid = fork(), error = *errno_location();
  if (pid == 0) {
    isolate(context, cpu_milliseconds);
    void *keymap = new_from_string(context, text, XKB_KEYMAP_FORMAT_TEXT_V1, 0);
    if (keymap) get_as_string(keymap, XKB_KEYMAP_FORMAT_TEXT_V1);
    survived = 1;
    write(ends[1], &survived, 1);
    exit_now(0);
  }
  // The answer comes by a pipe, since a process that ignores SIGCHLD learns no exit status.
  close(ends[1]);
  while (read(ends[0], &survived, 1) < 0 && *errno_location() == EINTR) continue;
  close(ends[0]);
  while (pid > 0 && waitpid(pid, 0, 0) < 0 && *errno_location() == EINTR) continue;
  return pid < 0 ? -error : survived;
}
