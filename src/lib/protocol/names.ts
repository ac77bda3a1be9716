/** `set_app_id` is `setAppId`. An underscore between two digits stays, since it alone tells `1_12` from `11_2`. */
export function camelCase(name: string): string {
  if (!name.includes("_")) return name;
  return name.replace(/(?<=[^_\d])_+(.)|(?<=\d)_+(\D)/g, (_, a?: string, b?: string) => (a ?? b ?? "").toUpperCase());
}

/** `zxdg_output_manager_v1` is `ZxdgOutputManagerV1`. */
export function pascalCase(name: string): string {
  return name.charAt(0).toUpperCase() + camelCase(name).slice(1);
}
