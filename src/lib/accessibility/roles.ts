// From the toolkits' roles to ARIA's.

import { UsageError } from "../base/errors";
import { didYouMean } from "../base/text";
import type { Accessible } from "./atspi/accessible";
import { hasState, type NativeRole } from "./atspi/constants";

/** Each role, and the native ones that it stands for. Those without any occur in web pages, or by their place. */
const ROLES = {
  alert: ["alert", "notification", "info-bar"],
  alertdialog: [],
  application: ["embedded"],
  article: ["article"],
  banner: ["header"],
  blockquote: ["block-quote"],
  button: ["push-button", "toggle-button", "push-button-menu"],
  caption: ["caption"],
  cell: ["table-cell"],
  checkbox: ["check-box"],
  columnheader: ["column-header", "table-column-header"],
  combobox: ["combo-box"],
  complementary: [],
  contentinfo: ["footer"],
  definition: ["definition", "description-value"],
  dialog: ["dialog", "file-chooser", "color-chooser", "font-chooser"],
  document: [
    "document-frame",
    "document-web",
    "document-text",
    "document-email",
    "document-spreadsheet",
    "document-presentation",
  ],
  figure: [],
  form: ["form"],
  generic: [],
  grid: ["calendar"],
  gridcell: [],
  group: ["grouping"],
  heading: ["heading"],
  img: ["image", "icon", "animation", "canvas", "drawing-area", "chart", "image-map"],
  link: ["link"],
  list: ["list", "list-box", "description-list"],
  listbox: [],
  listitem: ["list-item"],
  log: ["log"],
  main: [],
  marquee: ["marquee"],
  math: ["math"],
  menu: ["menu", "popup-menu"],
  menubar: ["menu-bar"],
  menuitem: ["menu-item", "tearoff-menu-item"],
  menuitemcheckbox: ["check-menu-item"],
  menuitemradio: ["radio-menu-item"],
  meter: ["level-bar", "rating"],
  navigation: [],
  note: ["comment", "footnote"],
  option: [],
  paragraph: ["paragraph"],
  progressbar: ["progress-bar"],
  radio: ["radio-button"],
  radiogroup: [],
  region: ["landmark"],
  row: ["table-row"],
  rowheader: ["row-header", "table-row-header"],
  scrollbar: ["scroll-bar"],
  search: [],
  searchbox: [],
  separator: ["separator"],
  slider: ["slider", "dial"],
  spinbutton: ["spin-button"],
  status: ["status-bar"],
  switch: ["switch"],
  tab: ["page-tab"],
  table: ["table"],
  tablist: ["page-tab-list"],
  tabpanel: [],
  term: ["description-term"],
  terminal: ["terminal"],
  text: ["label", "static", "accelerator-label"],
  textbox: ["text", "entry", "password-text", "editbar", "date-editor"],
  timer: ["timer"],
  toolbar: ["tool-bar"],
  tooltip: ["tool-tip"],
  tree: ["tree"],
  treegrid: ["tree-table"],
  treeitem: ["tree-item"],
  window: [],
} as const satisfies Record<string, readonly NativeRole[]>;

/** ARIA's roles, and three that it lacks: `window`, `terminal`, and `text` for a label. */
export type Role = keyof typeof ROLES;

const BY_NATIVE_ROLE = new Map(
  Object.entries(ROLES).flatMap(([role, natives]) =>
    natives.map((native): [NativeRole, Role] => [native, role as Role]),
  ),
);

/** What a user types into. */
export const FIELDS: ReadonlySet<Role> = new Set(["textbox", "searchbox", "spinbutton", "combobox"]);

/** What is named by the text that it shows. */
export const NAMED_BY_TEXT: ReadonlySet<Role> = new Set([
  "button",
  "cell",
  "checkbox",
  "columnheader",
  "gridcell",
  "heading",
  "link",
  "listitem",
  "menuitem",
  "menuitemcheckbox",
  "menuitemradio",
  "option",
  "radio",
  "row",
  "rowheader",
  "switch",
  "tab",
  "text",
  "tooltip",
  "treeitem",
]);

/** What people call them, and what AT-SPI does. */
const SYNONYMS: Record<string, Role> = { input: "textbox", select: "combobox", dropdown: "combobox", frame: "window" };

export function checkRole(role: string): Role {
  if (Object.hasOwn(ROLES, role)) return role as Role;
  const meant = SYNONYMS[role] ?? BY_NATIVE_ROLE.get(String(role).replaceAll(" ", "-") as NativeRole);
  const hint = meant ? `; did you mean ${meant}?` : didYouMean(String(role), Object.keys(ROLES));
  throw new UsageError(`there is no role "${role}"${hint || "; wltk tree shows those of a program"}`);
}

/** @param outer The role of the nearest ancestor that is not `generic`. */
export function roleOf(node: Accessible, outer: Role): Role {
  const stated = node.attributes["xml-roles"]?.split(" ")[0] ?? "";
  if (Object.hasOwn(ROLES, stated)) return stated as Role;
  const role = BY_NATIVE_ROLE.get(node.role) ?? "generic";
  if (outer === "combobox" && (role === "menu" || role === "list")) return "listbox";
  if (outer === "listbox" && role === "list") return "generic";
  if (outer === "listbox" && (role === "menuitem" || role === "listitem")) return "option";
  if (node.role === "list-box" && node.context.inWebPage) return "listbox";
  // A menu button of GTK 4 holds the real button and the menu.
  const isWrapper =
    !hasState(node, "focusable") && node.children.some((child) => BY_NATIVE_ROLE.get(child.role) === "button");
  if (role === "button" && isWrapper) return "generic";
  return node.role === "panel" && node.name !== "" && node.application.toolkit !== "gtk4" ? "group" : role;
}
