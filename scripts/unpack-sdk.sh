#!/bin/sh
# Unpacks Debian 13's Pico SDK and TinyUSB into a folder: unpack-sdk.sh FOLDER
# Debian 12 has neither package, so apt runs with private lists and the system stays as it is.
set -eu

mkdir -p "$1"
folder=$(realpath "$1")
work="$folder/apt"
rm -rf "$work"
mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$work/no-parts"

# shellcheck disable=SC2016 # apt expands these fields
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' |
    grep -E '/debian/?$' | head -n 1)}
if [ -z "$mirror" ]; then
    echo "unpack-sdk: apt knows no Debian mirror; set DEBIAN_MIRROR or PICO_SDK_PATH" >&2
    exit 1
fi
keyring=/usr/share/keyrings/debian-archive-keyring.gpg
echo "deb [signed-by=$keyring] $mirror trixie main" >"$work/sources.list"

private_apt() {
    apt-get -qq -o "Dir::Etc::sourcelist=$work/sources.list" \
        -o "Dir::Etc::sourceparts=$work/no-parts" -o "Dir::State::lists=$work/lists" \
        -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)" "$@"
}

cd "$work"
private_apt update
private_apt download pico-sdk-source tinyusb-source
for package in ./*.deb; do
    dpkg-deb -x "$package" "$folder"
done
cd "$folder"
rm -rf "$work"
touch unpacked
