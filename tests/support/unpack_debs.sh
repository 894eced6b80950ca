#!/bin/sh
# Usage: unpack_debs.sh ARCHITECTURE FOLDER PACKAGE...
# Unpacks Debian packages of another architecture, with all they depend on, into a new folder.
# Nothing is installed: HDF5's packages for two architectures would conflict.
set -e
architecture=$1 folder=$2
shift 2
work=$folder.partial
rm -rf "$work"
mkdir -p "$work/lists/partial" "$work/archives/partial" "$work/root"
: >"$work/status"

get() {
  apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
    -o Dir::State="$work" -o Dir::State::status="$work/status" -o Dir::Cache="$work" \
    -o APT::Sandbox::User="$(id -un)" "$@"
}
get update
get install --download-only --no-install-recommends "$@"
for package in "$work"/archives/*.deb; do
  case $package in
  */libc6-dev_*) ;; # the cross compiler has its own, without absolute links
  *) dpkg-deb --extract "$package" "$work/root" ;;
  esac
done
mv "$work/root" "$folder"
rm -rf "$work"
