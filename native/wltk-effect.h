// The interface of a binary effect for wltk. A shared object defines all six functions; see docs/effects.md.
// They are called on the compositor's thread, in its process: one that blocks or crashes takes the compositor along.

#ifndef WLTK_EFFECT_H
#define WLTK_EFFECT_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define WLTK_EFFECT_ABI_VERSION 1
#define WLTK_EFFECT_EXPORT __attribute__((visibility("default")))

// A setting of the metadata, with its value as text: "true", "0.5", "left".
struct wltk_setting {
  const char *key;
  const char *value;
};

// A picture of an output, of all outputs, or of one window.
struct wltk_frame {
  uint32_t *pixels; // 0xAARRGGBB, premultiplied, from the top left
  int32_t width, height;
  int32_t stride;    // in pixels
  int32_t has_alpha; // if 0, the top byte of each pixel means nothing
  double x, y;       // where the top left corner is in the outputs' space
  double scale;      // pixels for each unit of that space
  double time;       // on the compositor's clock, in milliseconds
};

// Returns WLTK_EFFECT_ABI_VERSION. If wltk has another, it calls nothing else.
WLTK_EFFECT_EXPORT uint32_t wltk_effect_abi_version(void);

// Whether the effect can run on this machine.
WLTK_EFFECT_EXPORT bool wltk_effect_supported(void);

// Asked only if the config does not mention the effect and its metadata has "enabledByDefault": true.
WLTK_EFFECT_EXPORT bool wltk_effect_enabled_by_default(void);

// Returns the effect's state, or NULL if it fails. The settings end with a NULL key, and last only for the call.
// When they change, the effect is destroyed and created again.
WLTK_EFFECT_EXPORT void *wltk_effect_create(const struct wltk_setting *settings);

// Changes the pixels, which are fresh each time and last only for the call. Returns true to paint again at the next
// frame even if nothing else changes.
WLTK_EFFECT_EXPORT bool wltk_effect_paint(void *effect, const struct wltk_frame *frame);

WLTK_EFFECT_EXPORT void wltk_effect_destroy(void *effect);

#ifdef __cplusplus
}
#endif

#endif
