# shellcheck shell=bash
# Bash completion for the programs of nspipe. It learns their options from --help.

# Prints the words that can follow an option.
_nspipe_words() {
    case ${1##*/}$2 in
    nsrun--format) echo jsonl ns2 ns2-new nam pcap ;;
    nsrun--events) echo all none send enq deq recv drop deliver ;;
    nsrun--describe) "$1" --list | awk '{ print $2 }' ;;
    nsfilter--format) echo jsonl ns2 csv tsv ;;
    nsfilter--event) echo send enq deq recv drop deliver var ;;
    nsfilter--jq) "$1" --jq list | awk '{ print $1 }' ;;
    nsstat--format) echo table jsonl csv tsv ;;
    nsstat--by) echo flow node link type size all ;;
    nsplot--format) echo png svg pdf text ;;
    nsplot--kind) "$1" --help | sed -n 's/ of rows;\| of a trace\| or\b\|,//g; s/^ *--kind KIND//p' ;;
    *--limit) echo nodes objects events packets at-once ;;
    esac
}

# Where this offers nothing, Bash completes a file's name.
_nspipe() {
    local program=${1/#\~/$HOME} word=$2 words
    if [[ $3 == --cache ]]; then
        mapfile -t COMPREPLY < <(compgen -d -- "$word")
        compopt -o filenames 2>/dev/null
        return 0
    fi
    words=$(_nspipe_words "$program" "$3" 2>/dev/null)
    if [[ -z $words && $word == -* ]]; then
        words=$("$program" --help 2>/dev/null | sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
    if [[ $3 == --limit ]]; then
        COMPREPLY=("${COMPREPLY[@]/%/=}")
        compopt -o nospace 2>/dev/null
    fi
}

complete -o default -F _nspipe nsgen nsrun nsfilter nsstat nsplot nsview nstcl
