# shellcheck shell=bash
# Bash completion for copymove. The options come from the program's own help.

_copymove() {
  local word=${COMP_WORDS[COMP_CWORD]} command=(detect) choices=
  case ${COMP_WORDS[1]} in
    batch | merge | screen | serve | compare | ann) command=("${COMP_WORDS[1]}") ;;
    archive) command=(archive "${COMP_WORDS[2]-}") ;;
  esac
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --preset) choices='standard paper thorough' ;;
    --init) choices='ann random' ;;
    --features) choices='fast opencv' ;;
    --write) choices='mask clones overlay json html' ;;
    *)
      if [[ $word == -* ]]; then
        choices=$("$1" "${command[@]}" --help 2>/dev/null | grep -E '^  -' | grep -oE -- ' --?[a-zA-Z][a-z-]*' | sort -u)
      elif ((COMP_CWORD == 1)); then
        choices='detect batch screen archive serve merge compare ann'
      elif ((COMP_CWORD == 2)) && [[ ${COMP_WORDS[1]} == archive ]]; then
        choices='add list remove check rebuild'
      fi
      ;;
  esac
  # With no match, the shell offers file names.
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _copymove copymove
