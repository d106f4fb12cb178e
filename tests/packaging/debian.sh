#!/bin/bash
# Makes the Debian package, and checks its dependencies against what its binaries need.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"
build_folder=$2

cpack --config "$build_folder/CPackConfig.cmake" -B "$work/package"
dpkg-deb --extract package/ravine_*.deb root
expect converged root/usr/bin/ravine run root/usr/share/ravine/problems/welded-beam.yaml

depends=" $(dpkg-deb --field package/ravine_*.deb Depends | tr , ' ') "
libraries=$(find root -type f \( -name '*.so*' -o -path '*/bin/*' \) -exec readelf -d {} + |
  sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p' | sort -u | grep -v '^libravine')
[[ $libraries == *libyaml-cpp* ]]
for library in $libraries; do
  owner=$(dpkg-query --search "*/lib/$library" "*/lib/*-gnu/$library" 2>/dev/null | sed -n '1s/:.*//p') || true
  if [[ -z $owner || $depends != *" $owner "* ]]; then
    echo "$library comes from '$owner', which is not among:$depends" >&2
    exit 1
  fi
done
