#!/bin/bash
# Builds a project that gets Ravine from a git URL, with FetchContent.
# shellcheck source=tests/framework/packaging/common.sh
source "$(dirname "$0")/common.sh"
source_folder=$1

# A repository of the files as they are now, whether or not they are committed.
mkdir origin
cp -r "$source_folder"/{CMakeLists.txt,configs,docs,framework,plugins,sdk} origin
git -C origin init --quiet --initial-branch main
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.invalid commit --quiet --message Ravine

cmake -S "$source_folder/tests/framework/packaging/consumer" -B build \
  -DRAVINE_URL="file://$work/origin" -DRAVINE_PLUGINS=sqp
cmake --build build --parallel 2 --target can one-plus-one
expect "area 264.357" build/can
expect "sqp" ls build/_deps/ravine-build/lib/ravine/plugins
