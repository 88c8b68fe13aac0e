#!/bin/sh
# Packs a ROM, or the self-test, and boots it in the simulator: run.sh BUILD_FOLDER [ROM]
set -eu

build=$1
rom=${2:-}
uf2="$build/loadrom.uf2"

if [ -n "$rom" ]; then
    "$build/bin/loadrom" -o "$uf2" -- "$rom"
    "$build/bin/cartsim" "$uf2" --seconds 6 --screenshot "$build/screen.png"
else
    "$build/bin/loadrom" -o "$uf2" --selftest
    "$build/bin/cartsim" "$uf2" --expect PASS --reject FAIL --screenshot "$build/screen.png"
fi
echo "Screenshot: $build/screen.png"
echo "To flash: copy $uf2 to the cartridge's RPI-RP2 drive."
