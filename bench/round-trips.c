// Makes as many round trips to the compositor as its argument says.

#include <stdlib.h>
#include <wayland-client.h>

int main(int argc, char **argv) {
  struct wl_display *display = wl_display_connect(NULL);
  if (argc < 2 || !display) return 1;
  for (int left = atoi(argv[1]); left > 0; left--) {
    if (wl_display_roundtrip(display) < 0) return 1;
  }
  return 0;
}
