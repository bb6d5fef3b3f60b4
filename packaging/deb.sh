#!/usr/bin/env bash
# deb.sh BUILD: packs a finished build, whose prefix is /usr, and prints the package's path.
# deb.sh --maintainer: prints who it will name, or fails.
set -euo pipefail
umask 022

if ! name=$(git config user.name) || ! email=$(git config user.email); then
    echo "dev: a package names its maintainer; set user.name and user.email with git config" >&2
    exit 1
fi
maintainer="$name <$email>"
[[ $1 != --maintainer ]] || { printf '%s\n' "$maintainer" && exit; }

cd "$1"
root=debian/tactus
rm -rf debian
meson install --no-rebuild --quiet --strip --destdir "$PWD/$root"
strip --strip-debug --enable-deterministic-archives "$root"/usr/lib/*/lib*.a
gzip -9n "$root"/usr/share/man/man1/*.1
version=$(sed -n 's/^Version: //p' packaging/tactus.pc)
architecture=$(dpkg --print-architecture)
size=$(du -sk "$root" | cut -f1)

# The Python package uses the system's libraries in place of its copies, and any python3 finds it.
recommends='gcc | c-compiler, libc6-dev, meson, pkgconf'
for python in "$root"/usr/lib/*/tactus/python/tactus; do
    [[ -d $python ]] || continue
    rm "$python"/lib*.so.*
    strip "$python"/*.so
    mkdir -p "$root/usr/lib/python3/dist-packages"
    ln -sr "$python" "$root/usr/lib/python3/dist-packages/"
    recommends+=', python3 (>= 3.11), python3-cffi-backend'
done

mkdir "$root/DEBIAN"
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
find "$root" -name "lib*.so.$version" -printf '%f\n' | sort |
    sed "s/\.so\..*/ ${version%%.*} tactus (>= $version)/" >"$root/DEBIAN/shlibs"
# The C++ API's libraries have the number that programs built on other RTIs ask for.
find "$root" -name 'lib*1516e.so.1.*' -printf '%f\n' | sort |
    sed "s/\.so\..*/ 1 tactus (>= $version)/" >>"$root/DEBIAN/shlibs"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

# dpkg-shlibdeps works only in what looks like a source package.
printf 'Source: tactus\n\nPackage: tactus\nArchitecture: any\n' >debian/control
mapfile -d '' binaries < <(find "$root" -type f \( -path '*/bin/*' -o -name '*.so*' \) -print0)
depends=$(dpkg-shlibdeps -O -xtactus --warnings=0 "${binaries[@]}")

cat >"$root/DEBIAN/control" <<END
Package: tactus
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $size
Depends: ${depends#shlibs:Depends=}
Recommends: $recommends
Suggests: g++, gnuplot-nox, graphviz, openmpi-bin, python3-simpy3
Section: science
Priority: optional
Description: HLA-style run-time infrastructure and federate SDK
 Tactus joins separate simulators into one federation, and keeps their clocks
 causally correct. This package has its libraries, headers, commands and manual,
 with the IEEE 1516.1-2010 C++ API for federates that were built on other RTIs.
END

package=tactus_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
printf '%s\n' "$1/$package"
