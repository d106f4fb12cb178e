# shellcheck shell=bash
# Completion for `ravine`. The program itself knows the words; where it offers none, files are meant.
_ravine() {
  mapfile -t COMPREPLY < <("$1" --complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _ravine ravine
