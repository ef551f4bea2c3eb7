#!/bin/sh
# Makes nspipe_VERSION_ARCHITECTURE.deb. The Makefile sets what install.sh needs.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/nspipe
architecture=$(dpkg --print-architecture)
package=nspipe_${VERSION}_$architecture.deb
umask 022

PREFIX=/usr DESTDIR=$tree scripts/install.sh install >/dev/null
strip "$tree"/usr/bin/*
strip --strip-debug "$tree/usr/lib/libnspipe.a"
gzip -9n "$tree"/usr/share/man/man1/*
mkdir "$tree/DEBIAN"
echo 'Source: nspipe' >"$work/debian/control" # dpkg-shlibdeps wants one
libraries=$(cd "$work" && dpkg-shlibdeps -O "$tree"/usr/bin/*)

cat >"$tree/DEBIAN/control" <<END
Package: nspipe
Version: $VERSION
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The nspipe project}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$tree" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}, gnuplot-nox | gnuplot, jq
Recommends: xdg-utils
Suggests: bash-completion, make, pkg-config, liblua5.4-dev, libjansson-dev, zlib1g-dev, libzstd-dev, nettle-dev
Section: science
Priority: optional
Description: packet-level network simulator with the models of ns-2
 Small programs, joined by pipes, that generate, run, analyse and draw
 simulations. Wired networks give the traces of ns-2, byte for byte.
END
(cd "$tree" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build "$tree" "$package"
