// The calls on files that commands make as they start. They go to libc, since loading node:fs takes as long as all the
// work of a short command. Everything else uses node:fs.

import { Fd, O_CLOEXEC } from "./fd";
import { check, cString, Errno, LIBC_PACKAGES, lastErrno, libc, offsetPointer, readString, SystemError } from "./libc";
import { sharedLibrary } from "./library";

const files = sharedLibrary("libc.so.6", LIBC_PACKAGES, {
  open: [["ptr", "i32", "u32"], "i32"],
  access: [["ptr", "i32"], "i32"],
  statx: [["i32", "ptr", "i32", "u32", "ptr"], "i32"],
  readlink: [["ptr", "ptr", "i64_fast"], "i64_fast"],
  realpath: [["ptr", "ptr"], "ptr"],
  opendir: [["ptr"], "ptr"],
  readdir: [["ptr"], "ptr"],
  closedir: [["ptr"], "i32"],
  chmod: [["ptr", "u32"], "i32"],
  mkdtemp: [["ptr"], "ptr"],
  remove: [["ptr"], "i32"],
});

/** What `canAccess` may ask for. */
export const Access = { execute: 1, write: 2 } as const;

export interface FileStatus {
  readonly kind: "file" | "folder" | "socket" | "other";
  readonly inode: bigint;
}

const [O_RDWR, O_CREAT] = [0x2, 0x40];
const O_NOFOLLOW = process.arch === "x64" ? 0o400000 : 0o100000;
const AT_FDCWD = -100;
const [AT_SYMLINK_NOFOLLOW, AT_EMPTY_PATH] = [0x100, 0x1000];
const [STATX_TYPE, STATX_INO] = [0x1, 0x100];
// struct statx, which unlike struct stat is the same on every processor.
const [MODE_AT, INODE_AT] = [28, 32];
/** By the top four bits of the mode. */
const KINDS: Record<number, FileStatus["kind"]> = { 4: "folder", 8: "file", 12: "socket" };
// struct dirent
const DIRENT_NAME_AT = 19;
const PATH_MAX = 4096;

const answer = Buffer.alloc(PATH_MAX);

/** node:fs, for the rare paths of a file that commands load as they start. */
export function nodeFs(): typeof import("node:fs") {
  return require("node:fs");
}

export function canAccess(path: string, access = 0): boolean {
  return files.access(cPath(path), access) === 0;
}

/** Of what a path leads to. Null if there is nothing, or it is out of reach. */
export function statusOf(path: string): FileStatus | null {
  return status(AT_FDCWD, path, 0);
}

/** The same, but of a symlink itself. */
export function linkStatusOf(path: string): FileStatus | null {
  return status(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
}

export function openStatusOf(fd: Fd): FileStatus | null {
  return status(fd.number, "", AT_EMPTY_PATH);
}

/** All of a file, with a character for each byte. Null if it cannot be read. */
export function readLatin1(path: string): string | null {
  const fd = files.open(cPath(path), O_CLOEXEC, 0);
  if (fd < 0) return null;
  using file = new Fd(fd);
  for (let text = ""; ; ) {
    const length = libc.read(file.number, answer, answer.length);
    if (length === 0) return text;
    if (length > 0) text += answer.toString("latin1", 0, length);
    else if (lastErrno() !== Errno.EINTR) return null;
  }
}

/** Null if the path is no symlink. */
export function readLink(path: string): string | null {
  const length = files.readlink(cPath(path), answer, answer.length);
  return length < 0 ? null : answer.toString("utf8", 0, length);
}

/** The path without symlinks. Null if it leads nowhere. */
export function realPath(path: string): string | null {
  return readString(files.realpath(cPath(path), answer)) || null;
}

/** The names in a folder, with `.` and `..`. None if it cannot be read. */
export function listFolder(path: string): string[] {
  const folder = files.opendir(cPath(path));
  if (!folder) return [];
  const names: string[] = [];
  for (let entry = files.readdir(folder); entry; entry = files.readdir(folder)) {
    names.push(readString(offsetPointer(entry, DIRENT_NAME_AT)));
  }
  files.closedir(folder);
  return names;
}

/** Opens or creates a file for its owner alone, and never through a symlink. */
export function openPrivateFile(path: string): Fd {
  return new Fd(check(files.open(cPath(path), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0o600), `open ${path}`));
}

/** Makes a folder for its owner alone, whose path is `prefix` and six random characters. */
export function createPrivateFolder(prefix: string): string {
  const template = cPath(`${prefix}XXXXXX`);
  if (!files.mkdtemp(template)) throw new SystemError(`create a folder at ${prefix}`);
  return Buffer.from(template.subarray(0, -1)).toString();
}

export function setMode(path: string, mode: number): void {
  check(files.chmod(cPath(path), mode), `set the permissions of ${path}`);
}

/** Removes a file or an empty folder, and returns whether none is there now. */
export function remove(path: string): boolean {
  return files.remove(cPath(path)) === 0 || lastErrno() === Errno.ENOENT;
}

function status(from: number, path: string, flags: number): FileStatus | null {
  if (files.statx(from, cPath(path), flags, STATX_TYPE | STATX_INO, answer) < 0) return null;
  const kind = KINDS[answer.readUInt16LE(MODE_AT) >> 12] ?? "other";
  return { kind, inode: answer.readBigUInt64LE(INODE_AT) };
}

/** C would take a path with a null character for a shorter one. No file has the empty path. */
function cPath(path: string): Uint8Array {
  return cString(path.includes("\0") ? "" : path);
}
