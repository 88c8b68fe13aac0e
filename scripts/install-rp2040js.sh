#!/bin/sh
# Installs rp2040js, the referee of the simulated PIO, into a folder: install-rp2040js.sh FOLDER
set -eu

version=1.4.3

grep -qs "\"version\": \"$version\"" "$1/node_modules/rp2040js/package.json" && exit 0
# Node.js from elsewhere brings its own npm, with which Debian's would conflict.
command -v npm >/dev/null || "$(dirname "$0")/setup.sh" npm
mkdir -p "$1"
npm install --prefix "$1" --no-save --no-package-lock --no-audit --no-fund --ignore-scripts \
    "rp2040js@$version"
