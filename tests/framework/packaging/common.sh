# shellcheck shell=bash
# Puts a script into a fresh folder, with nothing in its environment that leads to a Ravine.
set -euo pipefail
unset RAVINE_PLUGIN_PATH LD_LIBRARY_PATH CMAKE_PREFIX_PATH DESTDIR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# expect TEXT COMMAND...: the command succeeds, and prints the text.
expect() {
  local output
  if ! output=$("${@:2}") || [[ $output != *"$1"* ]]; then
    printf 'expected "%s" from: %s\n%s\n' "$1" "${*:2}" "$output" >&2
    exit 1
  fi
}
