#!/bin/sh
# Installs the missing Debian packages of the groups named: setup.sh build test lint
set -eu

if ! command -v dpkg-query >/dev/null; then
    echo "setup: this is not Debian; install what scripts/packages.txt lists for: $*" >&2
    exit 0
fi

missing=
for group in "$@"; do
    packages=$(sed -n "s/^$group //p" "$(dirname "$0")/packages.txt")
    for package in $packages; do
        status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
        [ "$status" = installed ] || missing="$missing $package"
    done
done
[ -n "$missing" ] || exit 0

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

echo "setup: installing$missing"
as_root apt-get -qq update
# shellcheck disable=SC2086 # one argument for each package
as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends $missing
