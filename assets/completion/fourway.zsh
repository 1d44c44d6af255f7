#compdef fourway
# The program itself says what may come next; files are the shell's part.
compadd -- ${(f)"$(${words[1]} --complete "${(@)words[2,CURRENT]}" 2>/dev/null)"}
((CURRENT == 2)) || _files
