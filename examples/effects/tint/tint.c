// A binary effect that warms the picture. From the root of wltk:
//
//   cc -shared -fPIC -O2 -I native -o examples/effects/tint/tint.so examples/effects/tint/tint.c
//   wltk serve --effects-dir examples/effects --effect tint -- foot

#include <stdlib.h>
#include <string.h>

#include "wltk-effect.h"

struct tint {
  uint32_t blue_percent;
};

uint32_t wltk_effect_abi_version(void) { return WLTK_EFFECT_ABI_VERSION; }

bool wltk_effect_supported(void) { return true; }

bool wltk_effect_enabled_by_default(void) { return false; }

void *wltk_effect_create(const struct wltk_setting *settings) {
  struct tint *tint = calloc(1, sizeof *tint);
  for (; tint && settings->key; settings++) {
    if (strcmp(settings->key, "blue") == 0) tint->blue_percent = atoi(settings->value);
  }
  return tint;
}

bool wltk_effect_paint(void *effect, const struct wltk_frame *frame) {
  const struct tint *tint = effect;
  for (int32_t y = 0; y < frame->height; y++) {
    uint32_t *row = frame->pixels + y * frame->stride;
    for (int32_t x = 0; x < frame->width; x++) row[x] = (row[x] & ~0xffu) | (row[x] & 0xff) * tint->blue_percent / 100;
  }
  return false;
}

void wltk_effect_destroy(void *effect) { free(effect); }
