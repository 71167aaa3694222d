#!/usr/bin/env bash
# usage: build-deb.sh BUILD-FOLDER OUTPUT-FOLDER
# Packs what "meson install" would install, and prints the name of the package.
set -euo pipefail
umask 022

build=$(readlink -f "$1")
output=$(readlink -f "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

meson install --quiet --no-rebuild --strip -C "$build" --destdir "$work/root" >&2
find root -name macro32.1 -exec gzip -9n {} +
program=$(find root -path '*/bin/macro32')
version=$("$program" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)

# These libraries are linked statically, so the package must carry their notices.
notices=$(dirname "$program")/../share/doc/macro32/notices
for name in libdeflate-dev libelf-dev libminizip-dev libyajl-dev zlib1g-dev; do
    notice=/usr/share/doc/$name/copyright
    if [[ -f $notice ]]; then
        install -D -m 644 "$notice" "$notices/${name%-dev}"
    else
        echo "build-deb.sh: warning: $notice is missing, so the package lacks it" >&2
    fi
done

mkdir debian root/DEBIAN
touch debian/control # dpkg-shlibdeps wants one, though it needs nothing from it
mapfile -t libraries < <(find root -name 'libmacro32.so.*')
depends=$(dpkg-shlibdeps -O "$program" "${libraries[@]}" 2>/dev/null)
((${#libraries[@]} == 0)) || echo 'activate-noawait ldconfig' >root/DEBIAN/triggers
cat >root/DEBIAN/control <<END
Package: macro32
Version: $version
Architecture: $architecture
Maintainer: The macro32 project
Installed-Size: $(du -sk root | cut -f 1)
Depends: ${depends#*=}, libedit2
Recommends: libzydis4.0
Suggests: gcc, gfortran, pkg-config
Section: devel
Priority: optional
Description: VAX MACRO-32 assembler, linker and run-time system
 Assembles, links, runs and debugs VAX MACRO-32 programs on ordinary Linux
 files, with the RMS macro library and sequential, relative and indexed files.
 With its library, C and Fortran programs call MACRO-32 routines and RMS.
END

package=$output/macro32_${version}_$architecture.deb
dpkg-deb --build --root-owner-group -Zgzip root "$package" >/dev/null
echo "$package"
