/** The address of a bus that listens on this socket file. */
export function socketAddress(path: string): string {
  const escaped = (byte: string): string => `%${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `unix:path=${Buffer.from(path)
    .toString("latin1")
    .replace(/[^-\w/.]/g, escaped)}`;
}
