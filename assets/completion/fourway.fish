# The program itself says what may come next; files are the shell's part.
function __fourway_complete
    set -l words (commandline -opc)
    set -l word (commandline -ct)
    $words[1] --complete $words[2..] "$word" 2>/dev/null
end
complete -c fourway -a '(__fourway_complete)'
complete -c fourway -n __fish_use_subcommand -f
