#!/bin/bash
# Makes the Debian package, and checks its dependencies against what its binaries need.
# shellcheck source=tests/framework/packaging/common.sh
source "$(dirname "$0")/common.sh"
build_folder=$2

cpack --config "$build_folder/CPackConfig.cmake" -B "$work/package"
dpkg-deb --extract package/ravine_*.deb root
expect converged root/usr/bin/ravine run root/usr/share/ravine/problems/welded-beam.yaml
expect "Mike Bostock" cat root/usr/share/doc/ravine/notices/node-d3.txt
for package in libboost libeigen3 libfmt libspdlog nlohmann-json3; do
  expect Copyright cat root/usr/share/doc/ravine/notices/$package*.txt
done

depends=" $(dpkg-deb --field package/ravine_*.deb Depends | tr , ' ') "
libraries=$(find root -type f \( -name '*.so*' -o -path '*/bin/*' \) -exec readelf -d {} + |
  sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p' | sort -u | grep -v '^libravine')
[[ $libraries == *libyaml-cpp* ]]
dpkg-query --search '*/lib*.so.*' >owners.txt
for library in $libraries; do
  owners=$(awk -F/ -v name="$library" '$NF == name { sub(/:.*/, ""); print }' owners.txt)
  for owner in $owners; do
    # A package may be asked for by a name that it provides.
    for name in $owner $(dpkg-query --show --showformat '${Provides}' "$owner" | tr , ' '); do
      if [[ $depends == *" $name "* ]]; then continue 3; fi
    done
  done
  echo "$library comes from $owners, which is not among:$depends" >&2
  exit 1
done
