# Completion for loadrom and cartsim. Options and ROM types are read from the program's --help.

_daybreak_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Leaves file names to readline, which knows how to quote them.
_daybreak() {
    local program=${1/#\~/$HOME} word=$2 option=$3
    [[ $option != = ]] || option=${COMP_WORDS[COMP_CWORD - 2]}
    COMPREPLY=()
    case ${program##*/}:$option in
    loadrom:-t | loadrom:--type)
        _daybreak_offer "$("$program" --help | sed -n '/^Types:/,/^$/s/^  \([^ ]*\).*/\1/p')" "$word"
        ;;
    loadrom:--start) _daybreak_offer "0x0000 0x4000 0x8000" "$word" ;;
    *:--flash-size) _daybreak_offer "2M 4M 8M 16M" "$word" ;;
    cartsim:--machine) _daybreak_offer "msx1 msx2 msx2+" "$word" ;;
    *)
        if [[ $word == -* ]]; then
            _daybreak_offer "$("$program" --help | grep -oE -- '--[a-z][a-z0-9-]*' | sort -u)" "$word"
        fi
        ;;
    esac
}

complete -o default -F _daybreak loadrom cartsim
