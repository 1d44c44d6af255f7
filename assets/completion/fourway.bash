# shellcheck shell=bash
# Completion for fourway. The program itself says what may come next; files are the shell's part.
_fourway() {
  mapfile -t COMPREPLY < <("${COMP_WORDS[0]}" --complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
  local file
  [[ ${COMP_WORDS[COMP_CWORD]} == -* ]] || ((COMP_CWORD == 1)) ||
    while IFS= read -r file; do COMPREPLY+=("$file"); done < <(compgen -f -- "${COMP_WORDS[COMP_CWORD]}")
  # Only files get a slash or a quote, but a shipped name must keep its folder in the listing.
  ((${#COMPREPLY[@]} != 1)) || [[ ! -e ${COMPREPLY[0]} ]] || compopt -o filenames 2>/dev/null || true
}
complete -F _fourway fourway
