/** The extended window manager hints that are acted on. Toolkits look at this list. */
export const SUPPORTED_HINTS = [
  "_NET_ACTIVE_WINDOW",
  "_NET_CLIENT_LIST",
  "_NET_CLOSE_WINDOW",
  "_NET_SUPPORTING_WM_CHECK",
  "_NET_WM_MOVERESIZE",
  "_NET_WM_NAME",
  "_NET_WM_STATE",
  "_NET_WM_STATE_FOCUSED",
  "_NET_WM_STATE_FULLSCREEN",
  "_NET_WM_STATE_HIDDEN",
  "_NET_WM_STATE_MAXIMIZED_HORZ",
  "_NET_WM_STATE_MAXIMIZED_VERT",
] as const;

export const ATOM_NAMES = [
  ...SUPPORTED_HINTS,
  "_NET_SUPPORTED",
  "_NET_WM_CM_S0",
  "_NET_WM_WINDOW_TYPE",
  "_NET_WM_WINDOW_TYPE_NORMAL",
  "_WLTK_SELECTION",
  "CLIPBOARD",
  "COMPOUND_TEXT",
  "INCR",
  "TARGETS",
  "TEXT",
  "TIMESTAMP",
  "UTF8_STRING",
  "WL_SURFACE_ID",
  "WL_SURFACE_SERIAL",
  "WM_CHANGE_STATE",
  "WM_DELETE_WINDOW",
  "WM_PROTOCOLS",
  "WM_S0",
  "WM_STATE",
  "WM_TAKE_FOCUS",
] as const;

export type Atoms = Readonly<Record<(typeof ATOM_NAMES)[number], number>>;
