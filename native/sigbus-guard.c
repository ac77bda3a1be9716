// Survives access to a shared file that its owner has truncated, by mapping zeros over it.
// The layouts and constants are those of glibc on x86-64 and arm64.

enum { SIGBUS = 7, SA_SIGINFO = 4, SA_ONSTACK = 0x08000000, PROT_READ_WRITE = 3 };
enum { MAP_PRIVATE_FIXED_ANONYMOUS = 0x32, MAP_NORESERVE = 0x4000 };

struct siginfo {
  int signal, error, code;
  char *address;
};

struct sigaction {
  void (*handler)(int, struct siginfo *, void *);
  unsigned long mask[16];
  int flags;
  void *restorer;
};

static int (*sigaction)(int, const struct sigaction *, struct sigaction *);
static void *(*mmap)(void *, long, int, int, int, long);

static struct sigaction ours, previous;

// One range that is being read, one that is being written, and one that is being probed.
enum { PROBED = 2, RANGES };
static volatile struct {
  char *start;
  long size;
  int faulted;
} ranges[RANGES];

static int map_zeros_around(char *address) {
  for (int i = 0; i < RANGES; i++) {
    char *start = ranges[i].start;
    long size = ranges[i].size;
    if (address < start || address >= start + size) continue;
    ranges[i].faulted = mmap(start, size, PROT_READ_WRITE, MAP_PRIVATE_FIXED_ANONYMOUS | MAP_NORESERVE, -1, 0) == start;
    return ranges[i].faulted;
  }
  return 0;
}

static void on_sigbus(int signal, struct siginfo *info, void *context) {
  if (map_zeros_around(info->address)) return;
  if (previous.flags & SA_SIGINFO) {
    previous.handler(signal, info, context);
  } else {
    // The instruction runs again, and faults into the earlier disposition.
    sigaction(SIGBUS, &previous, 0);
  }
}

int guard_install(void *sigaction_function, void *mmap_function) {
  sigaction = sigaction_function;
  mmap = mmap_function;
  ours.handler = on_sigbus;
  ours.flags = SA_SIGINFO | SA_ONSTACK;
  return sigaction(SIGBUS, &ours, &previous);
}

void guard_begin(int range, char *address, long length) {
  ranges[range].start = address;
  ranges[range].size = length;
  ranges[range].faulted = 0;
}

// Returns whether the guarded range faulted.
int guard_end(int range) {
  ranges[range].size = 0;
  return ranges[range].faulted;
}

// Returns whether reading one byte of a range faulted.
int guard_probe(char *address, long length, long offset) {
  guard_begin(PROBED, address, length);
  volatile char byte = address[offset];
  return guard_end(PROBED);
}
