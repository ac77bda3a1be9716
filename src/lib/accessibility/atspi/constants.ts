// AT-SPI's roles and states, in the order of their numbers. Toolkits spell the names differently, so only numbers are read.

// biome-ignore format: ten to a line
const ROLES = [
  "invalid", "accelerator-label", "alert", "animation", "arrow", "calendar", "canvas", "check-box", "check-menu-item", "color-chooser",
  "column-header", "combo-box", "date-editor", "desktop-icon", "desktop-frame", "dial", "dialog", "directory-pane", "drawing-area", "file-chooser",
  "filler", "focus-traversable", "font-chooser", "frame", "glass-pane", "html-container", "icon", "image", "internal-frame", "label",
  "layered-pane", "list", "list-item", "menu", "menu-bar", "menu-item", "option-pane", "page-tab", "page-tab-list", "panel",
  "password-text", "popup-menu", "progress-bar", "push-button", "radio-button", "radio-menu-item", "root-pane", "row-header", "scroll-bar", "scroll-pane",
  "separator", "slider", "spin-button", "split-pane", "status-bar", "table", "table-cell", "table-column-header", "table-row-header", "tearoff-menu-item",
  "terminal", "text", "toggle-button", "tool-bar", "tool-tip", "tree", "tree-table", "unknown", "viewport", "window",
  "extended", "header", "footer", "paragraph", "ruler", "application", "autocomplete", "editbar", "embedded", "entry",
  "chart", "caption", "document-frame", "heading", "page", "section", "redundant-object", "form", "link", "input-method-window",
  "table-row", "tree-item", "document-spreadsheet", "document-presentation", "document-text", "document-web", "document-email", "comment", "list-box", "grouping",
  "image-map", "notification", "info-bar", "level-bar", "title-bar", "block-quote", "audio", "video", "definition", "article",
  "landmark", "log", "marquee", "math", "rating", "timer", "static", "math-fraction", "math-root", "subscript",
  "superscript", "description-list", "description-term", "description-value", "footnote", "content-deletion", "content-insertion", "mark", "suggestion", "push-button-menu",
  "switch",
] as const;

/** The bits of the states that matter here. */
const STATES = {
  active: 1,
  checked: 4,
  defunct: 6,
  editable: 7,
  enabled: 8,
  expanded: 10,
  focusable: 11,
  focused: 12,
  modal: 16,
  "multi-line": 17,
  pressed: 20,
  selected: 23,
  sensitive: 24,
  showing: 25,
  transient: 28,
  vertical: 29,
  visible: 30,
  indeterminate: 32,
  required: 33,
  "invalid-entry": 36,
  "read-only": 43,
} as const;

export type NativeRole = (typeof ROLES)[number];
export type NativeState = keyof typeof STATES;

/** A set of states as it is sent: two words of bits. */
export type StateBits = readonly number[];

/** An object: its program's bus name, and its path. */
export type Reference = readonly [owner: string, path: string];

export const ROOT_PATH = "/org/a11y/atspi/accessible/root";
export const NULL_PATH = "/org/a11y/atspi/null";

export function nativeRole(number: number): NativeRole {
  return ROLES[number] ?? "unknown";
}

export function hasState({ states }: { readonly states: StateBits }, state: NativeState): boolean {
  return ((states[STATES[state] >> 5] ?? 0) & (1 << (STATES[state] & 31))) !== 0;
}
