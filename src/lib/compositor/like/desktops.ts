/** The desktops that can be imitated. */
export const DESKTOPS = ["plasma", "gnome", "sway", "weston"] as const;

/** A desktop that can be imitated. */
export type DesktopName = (typeof DESKTOPS)[number];
