// The keeper: a process between wltk and one program. It is a child subreaper, so whatever the program starts stays
// beneath it, and it kills them all when told to or when wltk has gone. It signals only its own children, whose ids
// nobody else can have until it has reaped them.
//
// It shares wltk's memory, which makes it free to start, and so it may touch nothing there but its own stack: it calls
// no function of libc's but the three below, and has a place of its own for errno. src/lib/process/keeper.ts drives it.

#ifdef __x86_64__
enum { READ = 0, WRITE = 1, CLOSE = 3, SIGACTION = 13, SIGPROCMASK = 14, GETPID = 39, EXECVE = 59, WAIT4 = 61,
       KILL = 62, FCNTL = 72, CHDIR = 80, GETPPID = 110, SETSID = 112, SIGTIMEDWAIT = 128, PRCTL = 157, WAITID = 247,
       PPOLL = 271, SIGNALFD = 289, DUP3 = 292, PIPE2 = 293, PRLIMIT = 302, CLOSE_RANGE = 436 };
#else
enum { READ = 63, WRITE = 64, CLOSE = 57, SIGACTION = 134, SIGPROCMASK = 135, GETPID = 172, EXECVE = 221, WAIT4 = 260,
       KILL = 129, FCNTL = 25, CHDIR = 49, GETPPID = 173, SETSID = 157, SIGTIMEDWAIT = 137, PRCTL = 167, WAITID = 95,
       PPOLL = 73, SIGNALFD = 74, DUP3 = 24, PIPE2 = 59, PRLIMIT = 261, CLOSE_RANGE = 436 };
#endif

enum { SIGKILL = 9, SIGPIPE = 13, SIGCHLD = 17, SIGXFSZ = 25, SIGNALS = 64, SIG_IGN = 1, SIG_SETMASK = 2 };
enum { CLONE_VM = 0x100, CLONE_VFORK = 0x4000, CLONE_SETTLS = 0x80000 };
enum { PR_SET_PDEATHSIG = 1, PR_SET_NAME = 15, PR_SET_CHILD_SUBREAPER = 36, RLIMIT_NOFILE = 7 };
enum { F_SETFD = 2, F_DUPFD_CLOEXEC = 1030, FD_CLOEXEC = 1, O_CLOEXEC = 02000000, CLOSE_RANGE_CLOEXEC = 4 };
enum { P_PID = 1, WNOHANG = 1, WEXITED = 4, WNOWAIT = 0x1000000, WALL = 0x40000000, POLLIN = 1 };
enum { EINTR = 4, EINVAL = 22 };

// How far to close descriptors one by one, on a kernel before 5.11.
enum { MOST_DESCRIPTORS = 65536 };
// What wltk may send, besides the number of a signal for the program. SYNC is sent back in place of a status.
enum { RELEASE = 0, KILL_ALL = -1, SYNC = -2 };
#define BIT(signal) (1UL << ((signal) - 1))
// SIGHUP, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2 and SIGTERM.
#define RELAYED (BIT(1) | BIT(2) | BIT(3) | BIT(10) | BIT(12) | BIT(15))

struct settings {
  // The two ends of a socket pair, of which `control` is closed here, and the watchdog's pipe or -1.
  int control, wltk_end, watchdog;
  int detached, keeps_signals, open_files, pid_limit;
  // Each source becomes the program's descriptor `target`. Those that move have targets below `first_spare`.
  int first_spare, count;
  struct { int source, target; } descriptors[1];
};

// On wltk's stack, so it lasts only until the keeper has reported the start.
struct launch {
  char *file, **argv, **envp, *cwd;
  struct settings *settings;
  unsigned long mask;
  int failures;
};

struct keeper {
  int control, program, pid_limit;
};

static long (*system_call)(long, long, long, long, long, long);
static int (*clone)(int (*)(struct launch *), void *, int, void *, void *, void *, void *);
static int *(*errno_location)(void);

// Returns a failure as a negative error number.
static long sys(long number, long a, long b, long c, long d, long e) {
  long result = system_call(number, a, b, c, d, e);
  return result == -1 ? -*errno_location() : result;
}

static void reset_signal(int signal, int keep_ignored) {
  long action[4];
  sys(SIGACTION, signal, 0, (long)action, 8, 0);
  if (action[0] == 0 || (keep_ignored && action[0] == SIG_IGN)) return;
  action[0] = action[1] = action[2] = action[3] = 0;
  sys(SIGACTION, signal, (long)action, 0, 8, 0);
}

static int arrange_descriptors(struct settings *s) {
  if (sys(CLOSE_RANGE, 0, ~0U, CLOSE_RANGE_CLOEXEC, 0, 0) < 0) {
    for (int fd = 0; fd < MOST_DESCRIPTORS; fd++) sys(FCNTL, fd, F_SETFD, FD_CLOEXEC, 0, 0);
  }
  // A source may have the number of another's target, so all step aside first.
  for (int i = 0; i < s->count; i++) {
    int *source = &s->descriptors[i].source;
    if (*source != s->descriptors[i].target) *source = sys(FCNTL, *source, F_DUPFD_CLOEXEC, s->first_spare, 0, 0);
    if (*source < 0) return *source;
  }
  for (int i = 0; i < s->count; i++) {
    int source = s->descriptors[i].source, target = s->descriptors[i].target;
    if (source == target) sys(FCNTL, target, F_SETFD, 0, 0, 0);
    else sys(DUP3, source, target, 0, 0, 0);
  }
  return 0;
}

// Runs in the new process. It returns only if the program cannot run.
static int become_program(struct launch *launch) {
  struct settings *s = launch->settings;
  int failures = sys(FCNTL, launch->failures, F_DUPFD_CLOEXEC, s->first_spare, 0, 0);
  if (failures < 0) failures = launch->failures;
  sys(PRCTL, PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
  if (s->detached) sys(SETSID, 0, 0, 0, 0, 0);
  // Bun ignores these two for its own sake.
  for (int signal = 1; signal <= SIGNALS; signal++) {
    reset_signal(signal, s->keeps_signals && signal != SIGPIPE && signal != SIGXFSZ);
  }
  int result = arrange_descriptors(s);
  if (result == 0 && launch->cwd) result = sys(CHDIR, (long)launch->cwd, 0, 0, 0, 0);
  if (s->open_files > 0) {
    long limit[2];
    sys(PRLIMIT, 0, RLIMIT_NOFILE, 0, (long)limit, 0);
    limit[0] = s->open_files;
    sys(PRLIMIT, 0, RLIMIT_NOFILE, (long)limit, 0, 0);
  }
  unsigned long mask = s->keeps_signals ? launch->mask : 0;
  sys(SIGPROCMASK, SIG_SETMASK, (long)&mask, 0, 8, 0);
  if (result == 0) result = sys(EXECVE, (long)launch->file, (long)launch->argv, (long)launch->envp, 0, 0);
  sys(WRITE, failures, (long)&result, sizeof result, 0, 0);
  return 127;
}

// Returns the program's id, or a negative error number.
static int start_program(struct launch *launch) {
  int ends[2];
  int result = sys(PIPE2, (long)ends, O_CLOEXEC, 0, 0, 0);
  if (result < 0) return result;
  launch->failures = ends[1];
  // This process sleeps until the other has run the program, so it can lend the lower part of its stack.
  void *stack = (void *)(((long)&result - 4096) & ~15L);
  result = clone(become_program, stack, CLONE_VM | CLONE_VFORK | SIGCHLD, launch, 0, 0, 0);
  if (result < 0) return -*errno_location();
  sys(CLOSE, ends[1], 0, 0, 0, 0);
  sys(READ, ends[0], (long)&result, sizeof result, 0, 0);
  return result;
}

static void close_between(unsigned first, unsigned last) {
  if (first > last || sys(CLOSE_RANGE, first, last, 0, 0, 0) == 0) return;
  for (unsigned fd = first; fd <= last && fd < MOST_DESCRIPTORS; fd++) sys(CLOSE, fd, 0, 0, 0, 0);
}

static void close_all_but(int one, int other) {
  int low = one < other ? one : other, high = one < other ? other : one;
  if (low > 0) close_between(0, low - 1);
  if (high > 0) close_between(low + 1, high - 1);
  close_between(high + 1, ~0U);
}

static void report(struct keeper *keeper, int value, int any_left) {
  int message[2];
  message[0] = value;
  message[1] = any_left;
  sys(WRITE, keeper->control, (long)message, sizeof message, 0, 0);
}

// Collects the children that have ended, and returns whether any is left.
static int reap(struct keeper *keeper) {
  int status, program_status = -1, pid;
  while ((pid = sys(WAIT4, -1, (long)&status, WNOHANG | WALL, 0, 0)) > 0) {
    if (pid != keeper->program) continue;
    program_status = status & 0x7f ? 128 + (status & 0x7f) : status >> 8;
    keeper->program = 0;
  }
  if (program_status >= 0) report(keeper, program_status, pid == 0);
  return pid == 0;
}

static int is_child(int pid) {
  long info[16];
  return sys(WAITID, P_PID, pid, (long)info, WEXITED | WNOHANG | WNOWAIT | WALL, 0) == 0;
}

// Asks the kernel about each id in turn, which needs no /proc. The children of one that dies become ours, and their
// ids are later ones. It gives up after a whole round in which nothing would die.
static void kill_all(struct keeper *keeper) {
  unsigned long child_signal = BIT(SIGCHLD);
  long millisecond[2];
  millisecond[0] = 0;
  millisecond[1] = 1000000;
  int pid = sys(GETPID, 0, 0, 0, 0, 0);
  for (int tried = 0; tried < keeper->pid_limit; tried++) {
    pid = pid % keeper->pid_limit + 1;
    if (!is_child(pid) || sys(KILL, pid, SIGKILL, 0, 0, 0) < 0) continue;
    for (int waits = 0; waits < 3000 && is_child(pid); waits++) {
      sys(SIGTIMEDWAIT, (long)&child_signal, 0, (long)millisecond, 8, 0);
      if (!reap(keeper)) return;
    }
    if (!is_child(pid)) tried = 0;
  }
}

static int keep(struct launch *launch) {
  struct keeper keeper;
  keeper.control = launch->settings->control;
  keeper.pid_limit = launch->settings->pid_limit;
  // A program that signals its parent means wltk.
  unsigned long wanted = BIT(SIGCHLD) | (launch->settings->detached ? 0 : RELAYED);
  int wltk = sys(GETPPID, 0, 0, 0, 0, 0);
  sys(PRCTL, PR_SET_NAME, (long)"wltk-keeper", 0, 0, 0);
  sys(PRCTL, PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0);
  reset_signal(SIGCHLD, 0);
  keeper.program = start_program(launch);
  // The program stays in wltk's process group. The keeper has to outlive a kill of that.
  sys(SETSID, 0, 0, 0, 0, 0);
  // The watchdog removes folders once its pipe has closed, which is thus after the programs have stopped writing there.
  close_all_but(keeper.control, launch->settings->watchdog);
  report(&keeper, keeper.program, 1);

  struct { int fd; short events, happened; } inputs[2];
  inputs[0].fd = keeper.control;
  inputs[1].fd = sys(SIGNALFD, -1, (long)&wanted, 8, 0, 0);
  inputs[0].events = inputs[1].events = POLLIN;
  if (keeper.program < 0) sys(WAIT4, -1, 0, 0, 0, 0);
  while (reap(&keeper)) {
    if (sys(PPOLL, (long)inputs, 2, 0, 0, 8) < 0) continue;
    int signal[32], order = KILL_ALL;
    if (inputs[1].happened) sys(READ, inputs[1].fd, (long)signal, sizeof signal, 0, 0);
    if (inputs[1].happened && signal[0] != SIGCHLD && sys(GETPPID, 0, 0, 0, 0, 0) == wltk) {
      sys(KILL, wltk, signal[0], 0, 0, 0);
    }
    if (!inputs[0].happened) continue;
    sys(READ, keeper.control, (long)&order, sizeof order, 0, 0);
    if (order == KILL_ALL) kill_all(&keeper);
    if (order == KILL_ALL || order == RELEASE) break;
    if (order == SYNC) report(&keeper, SYNC, 1);
    else if (keeper.program > 0) sys(KILL, keeper.program, order, 0, 0, 0);
  }
  return 0;
}

void keeper_link(void *syscall_function, void *clone_function, void *errno_function) {
  system_call = syscall_function;
  clone = clone_function;
  errno_location = errno_function;
}

// Returns the keeper's id, or a negative error number. `report` gets the program's id, or the same.
int keeper_start(char *file, char **argv, char **envp, char *cwd, struct settings *settings, void *stack,
                 void **thread_pointer, int *report) {
  struct launch launch;
  launch.file = file;
  launch.argv = argv;
  launch.envp = envp;
  launch.cwd = cwd;
  launch.settings = settings;
  *thread_pointer = thread_pointer;
  // None of Bun's signal handlers may run in the new process.
  unsigned long all = ~0UL, own;
  sys(SIGPROCMASK, SIG_SETMASK, (long)&all, (long)&own, 8, 0);
  launch.mask = own;
  int flags = CLONE_SETTLS | SIGCHLD;
  int pid = clone(keep, stack, flags | CLONE_VM, &launch, 0, thread_pointer, 0);
  // qemu-user cannot share memory between processes, so there the keeper gets a copy.
  if (pid < 0 && *errno_location() == EINVAL) pid = clone(keep, stack, flags, &launch, 0, thread_pointer, 0);
  if (pid < 0) pid = -*errno_location();
  sys(SIGPROCMASK, SIG_SETMASK, (long)&own, 0, 8, 0);
  sys(CLOSE, settings->control, 0, 0, 0, 0);
  while (pid > 0 && sys(READ, settings->wltk_end, (long)report, 2 * sizeof *report, 0, 0) == -EINTR);
  return pid;
}
