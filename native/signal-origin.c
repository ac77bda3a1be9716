// Bun does not tell who sent a signal, so this notes it on the way to Bun's own handler.

enum { SA_SIGINFO = 4, SI_KERNEL = 0x80, SIGNALS = 32 };

struct siginfo {
  int number, error, code;
};

// glibc's layout, on x86-64 and arm64 alike.
struct sigaction {
  void (*handler)(int, struct siginfo *, void *);
  unsigned long mask[16];
  int flags;
  void (*restorer)(void);
};

static void (*next_handler[SIGNALS])(int, struct siginfo *, void *);
static volatile int from_kernel[SIGNALS];

static void note(int number, struct siginfo *info, void *context) {
  from_kernel[number] = info->code == SI_KERNEL;
  next_handler[number](number, info, context);
}

// The signal must have a handler already.
int origin_watch(int (*sigaction)(int, struct sigaction *, struct sigaction *), int number) {
  struct sigaction action;
  if (sigaction(number, 0, &action) < 0) return -1;
  if (action.handler == note) return 0;
  next_handler[number] = action.handler;
  action.handler = note;
  action.flags |= SA_SIGINFO;
  return sigaction(number, &action, 0);
}

int origin_is_kernel(int number) { return from_kernel[number]; }
