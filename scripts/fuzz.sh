#!/bin/sh
# Runs fuzz targets one after another: fuzz.sh BUILD_FOLDER SECONDS [NAME...]
# The corpus stays in the build folder, so a later run goes on from it; findings land beside it.
set -eu

build=$1
seconds=$2
shift 2
if [ $# = 0 ]; then
    for source in tests/fuzz/*_fuzz.c; do
        set -- "$@" "$(basename "$source" _fuzz.c)"
    done
fi

for name in "$@"; do
    cmake --build "$build" -t "${name}_fuzz"
    corpus="$build/corpus/$name"
    log="$build/$name.log"
    mkdir -p "$corpus"
    PYTHONPATH=tests "${PYTHON:-python3}" -B tests/fuzz/seeds.py "$name" "$corpus"
    dictionary=
    [ ! -f "tests/fuzz/$name.dict" ] || dictionary="-dict=tests/fuzz/$name.dict"
    if ! "$build/fuzzers/${name}_fuzz" -max_total_time="$seconds" -timeout=10 \
        -artifact_prefix="$build/$name-" ${dictionary:+"$dictionary"} "$corpus" 2>"$log"; then
        tail -n 40 "$log"
        exit 1
    fi
    echo "$name: $(tail -n 1 "$log"), nothing found"
done
