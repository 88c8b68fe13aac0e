#!/bin/sh
# Installs one npm package into a folder of its own: npm-install.sh FOLDER PACKAGE VERSION
set -eu

grep -qs "\"version\": \"$3\"" "$1/node_modules/$2/package.json" && exit 0
# Node.js from elsewhere brings its own npm, with which Debian's would conflict.
command -v npm >/dev/null || "$(dirname "$0")/setup.sh" npm
mkdir -p "$1"
npm install --prefix "$1" --no-save --no-package-lock --no-audit --no-fund --ignore-scripts \
    --loglevel=error "$2@$3"
