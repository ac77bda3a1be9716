# Sourced by the other scripts: installs what is missing, and says so. Leaves the shell in the checkout, with bun on PATH.

cd "$(dirname "${BASH_SOURCE[0]}")/.."

BUN_VERSION=1.5.0
RUNTIME_PACKAGES=(libwayland-client0 libwayland-server0 libpixman-1-0 libxkbcommon0 xkb-data)

say() { echo "==> $*" >&2; }

die() {
  echo "$0: $*" >&2
  exit 1
}

is_debian() { command -v dpkg-query >/dev/null && command -v apt-get >/dev/null; }

apt_get() {
  local elevate=()
  ((EUID == 0)) || elevate=(sudo)
  "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3 "$@"
}

# Installs those of the given Debian packages that are missing. Elsewhere it can only name them.
need_packages() {
  if ! is_debian; then
    say "This is not Debian. If something is missing, install your distribution's equivalents of: $*"
    return
  fi
  local installed package missing=()
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package; do grep -qxF "installed $package" <<<"$installed" || missing+=("$package"); done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || command -v sudo >/dev/null || die "run this as root first: apt-get install ${missing[*]}"
  say "Installing Debian packages: ${missing[*]}"
  # One unreachable source of packages need not stop the others.
  apt_get update >&2 || true
  apt_get install -y --no-install-recommends "${missing[@]}" >/dev/null ||
    die "that failed; run this as root: apt-get install ${missing[*]}"
}

has_bun() {
  local version
  version=$(bun --version 2>/dev/null) && printf '%s\n' "$BUN_VERSION" "$version" | sort -V -C
}

need_bun() {
  has_bun && return
  export PATH=$PWD/.cache/bin:$PATH
  hash -r
  has_bun && return
  command -v npm >/dev/null || need_packages npm
  command -v npm >/dev/null || die "install Bun $BUN_VERSION or newer, or npm to get it with"
  say "Installing Bun $BUN_VERSION into .cache/"
  mkdir -p .cache/bin .cache/bun
  npm install --prefix .cache/bun --ignore-scripts --no-audit --no-fund --loglevel=error "bun@$BUN_VERSION" >&2
  # The package's own bin/ is filled by an install script. The binaries come in its optional dependencies.
  local binary
  for binary in "$PWD"/.cache/bun/node_modules/@oven/bun-linux-*/bin/bun; do
    "$binary" --version >/dev/null 2>&1 || continue
    ln -sf "$binary" .cache/bin/bun
    ln -sf "$binary" .cache/bin/bunx
    hash -r
    return
  done
  die "the npm package bun has no binary that runs here"
}

need_dependencies() {
  [[ -d node_modules ]] || say "Installing the dependencies into node_modules/"
  bun install --frozen-lockfile --silent || die "bun install failed; run it to see why"
}

# Usage: prepare [DEBIAN_PACKAGE...]
prepare() {
  need_packages "${RUNTIME_PACKAGES[@]}" "$@"
  need_bun
  need_dependencies
}
