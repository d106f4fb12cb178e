#!/bin/bash
# Installs, moves the tree to a path with spaces, and uses it as a newcomer would.
# shellcheck source=tests/framework/packaging/common.sh
source "$(dirname "$0")/common.sh"
source_folder=$1 build_folder=$2

cmake --install "$build_folder" --prefix "$work/first" >/dev/null
prefix="$work/moved to here"
mv first "$prefix"
PATH="$prefix/bin:$PATH"

# Nothing may lead back to where it was built or installed: neither text, nor a library path.
if grep -rIlF -e "$source_folder/" -e "$build_folder/" -e "$work/first" "$prefix"; then exit 1; fi
find "$prefix" -type f \( -name '*.so*' -o -path '*/bin/*' \) -exec readelf -d {} + >dynamic.txt
if grep -E 'R(UN)?PATH' dynamic.txt | grep -F -e "$build_folder" -e '[:' -e '::' -e ':]'; then exit 1; fi
if grep -rE '#include <(boost|yaml-cpp|spdlog|fmt|Eigen|nlohmann)' "$prefix/include"; then exit 1; fi
expect "$prefix/" ldd "$prefix/bin/ravine"
expect "$("$build_folder/bin/ravine" list)" ravine list
expect converged ravine run "$prefix/share/ravine/problems/welded-beam.yaml"

ravine new method compass
ravine new model tin --language c
for plugin in compass tin; do
  cmake -S $plugin -B $plugin/build
  cmake --build $plugin/build
  expect "The contract is kept" ravine check-plugin $plugin
done
expect 264.3 ravine run tin/example.yaml --plugin-path tin/build --plugin-path compass/build \
  --pipeline 'augmented-lagrangian: {pipeline: compass}'

cmake -S "$prefix/share/ravine/examples" -B examples -DCMAKE_PREFIX_PATH="$prefix"
programs=(can-cpp can-c)
if grep -q '^CMAKE_Fortran_COMPILER:[A-Z]*=/' examples/CMakeCache.txt; then programs+=(can-fortran); fi
cmake --build examples --parallel 2 --target "${programs[@]}"
for program in "${programs[@]}"; do expect "area 264.357" "examples/embedding/$program"; done

# pkg-config escapes the spaces, for a shell or a makefile to read.
eval "flags=($(PKG_CONFIG_PATH="$prefix/lib/pkgconfig" pkg-config --cflags --libs ravine))"
# shellcheck disable=SC2154
"$CC" -std=c99 -pedantic-errors "$prefix/share/ravine/examples/embedding/can.c" "${flags[@]}" -o can
expect "area 264.357" env LD_LIBRARY_PATH="$prefix/lib" ./can

# shellcheck source=framework/packaging/completion.bash
source "$prefix/share/bash-completion/completions/ravine"
COMP_WORDS=(ravine describe nelder) COMP_CWORD=2
_ravine ravine
[[ ${COMPREPLY[*]} == nelder-mead ]]
