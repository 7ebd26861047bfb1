# Completion for Kelpie's programs. The program itself answers, so this never goes out of date.

_kelpie() {
  # COMP_WORDS would split an endpoint at its colons, and an assignment at its equals sign.
  local line=${COMP_LINE:0:COMP_POINT} words
  read -ra words <<<"$line"
  [[ $line == *[[:space:]] ]] && words+=("")
  COMPREPLY=()
  [[ ${words[-1]} == *[=:]* ]] && return
  mapfile -t COMPREPLY < <("${words[0]/#\~/$HOME}" --complete "${words[@]:1}" 2>/dev/null)
  if [[ ${COMPREPLY[0]:-} == *= ]]; then compopt -o nospace; fi
}

complete -o default -F _kelpie kelpie kelpie-camera
