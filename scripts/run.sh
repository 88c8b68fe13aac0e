#!/bin/sh
# Packs a ROM, a folder or the self-test, and boots it in the simulator: run.sh BUILD_FOLDER [ROM]
set -eu

build=$1
rom=${2:-}
uf2="$build/loadrom.uf2"
cartsim="$build/bin/cartsim"

if [ -z "$rom" ]; then
    "$build/bin/loadrom" -o "$uf2" --selftest
    "$cartsim" "$uf2" --expect PASS --reject FAIL --screenshot "$build/screen.png"
else
    "$build/bin/loadrom" -o "$uf2" -- "$rom"
    if "$build/bin/loadrom" --info "$uf2" --json | grep -q '"entries" *:'; then
        "$cartsim" "$uf2" --expect 'F1 Help' --screenshot "$build/screen.png"
        printf '%s\n' "To start an entry, type a part of its name and Return. So too for a folder:" \
            "    $cartsim $uf2 --expect 'F1 Help' --type 'NAME\\r' --wait 6"
    else
        "$cartsim" "$uf2" --seconds 6 --screenshot "$build/screen.png"
    fi
fi
echo "Screenshot: $build/screen.png"
echo "To flash: copy $uf2 to the cartridge's RPI-RP2 drive."
