#!/bin/sh
# Unpacks packages of Debian 13 into a folder: unpack-debian.sh FOLDER PACKAGE...
# With --source first, it unpacks their upstream source instead.
# This works on Debian 12 too: apt runs with private lists, and the system stays as it is.
set -eu

kind=deb
if [ "$1" = --source ]; then
    kind=deb-src
    shift
fi
mkdir -p "$1"
folder=$(realpath "$1")
shift
work="$folder/apt"
rm -rf "$work"
mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$work/no-parts"

# shellcheck disable=SC2016 # apt expands these fields
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' |
    grep -E '/debian/?$' | head -n 1)}
if [ -z "$mirror" ]; then
    echo "unpack-debian: apt knows no Debian mirror; set DEBIAN_MIRROR" >&2
    exit 1
fi
keyring=/usr/share/keyrings/debian-archive-keyring.gpg
echo "$kind [signed-by=$keyring] $mirror trixie main" >"$work/sources.list"

private_apt() {
    apt-get -qq -o "Dir::Etc::sourcelist=$work/sources.list" \
        -o "Dir::Etc::sourceparts=$work/no-parts" -o "Dir::State::lists=$work/lists" \
        -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)" "$@"
}

cd "$work"
private_apt update
if [ $kind = deb ]; then
    private_apt download "$@"
    for package in ./*.deb; do
        dpkg-deb -x "$package" "$folder"
    done
else
    private_apt source --download-only --tar-only "$@"
    for source in ./*.orig.tar.*z; do
        tar -xf "$source" -C "$folder" --strip-components=1
    done
fi
cd "$folder"
rm -rf "$work"
touch unpacked
