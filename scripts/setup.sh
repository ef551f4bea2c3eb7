#!/bin/sh
# Usage: scripts/setup.sh [--list] GROUP...
# Installs the Debian packages that these groups need and the machine lacks. With --list, or where
# there is no apt-get, it only names them. The group "node" also gets the tools in package-lock.json.
set -eu

# Group, how to tell (a command, or a library that pkg-config knows), and Debian's package.
needs='
build command cc gcc
build header stdio.h libc6-dev
build command pkg-config pkg-config
build library lua5.4 liblua5.4-dev
build library jansson libjansson-dev
build library zlib zlib1g-dev
build library libzstd libzstd-dev
build library nettle nettle-dev
tcl library tcl8.6 tcl8.6-dev
tcl library otcl libotcl1-dev
run command gnuplot gnuplot-nox
run command jq jq
test command bats bats
test library cmocka libcmocka-dev
test command zstd zstd
test command parallel parallel
test command tshark tshark
lint command clang-format clang-format
lint command clang-tidy clang-tidy
lint command shellcheck shellcheck
lint command luacheck lua-check
node command node nodejs
node command npm npm
browser browser chromium chromium
browser folder /usr/share/fonts/truetype/dejavu fonts-dejavu-core
clang command clang clang
clang runtime libclang_rt.fuzzer libclang-rt-dev
deb command dpkg-shlibdeps dpkg-dev
slurm command /usr/sbin/slurmctld slurmctld
slurm command /usr/sbin/slurmd slurmd
slurm command sbatch slurm-client
slurm command /usr/sbin/munged munge
slurm library nss_wrapper libnss-wrapper
slurm command ss iproute2
ns2 command ns ns2
ns2-examples folder /usr/share/doc/ns2/examples/tcl ns2-examples
ns3 command c++ g++
ns3 library ns3-core libns3-dev
ns3 library gsl libgsl-dev
ns3 library sqlite3 libsqlite3-dev
bench command mawk mawk
bench command /usr/bin/time time
'

is_present() {
    case $1 in
    command) command -v "$2" ;;
    browser) command -v "${CHROMIUM:-$2}" ;;
    folder) test -d "$2" ;;
    library) pkg-config --exists "$2" ;;
    runtime) ls "$(clang -print-runtime-dir)/$2"[-.]* ;;
    header) echo "#include <$2>" | cc -E - ;;
    esac >/dev/null 2>&1
}

only_list=false
if [ "${1:-}" = --list ]; then
    only_list=true
    shift
fi

missing=$(echo "$needs" | while read -r group how what package; do
    case " $* " in
    *" $group "*) [ -z "$group" ] || is_present "$how" "$what" || printf ' %s' "$package" ;;
    esac
done)

install_debian_packages() {
    as_root=
    [ "$(id -u)" = 0 ] || as_root=sudo
    if $only_list || ! command -v apt-get >/dev/null || ! command -v ${as_root:-env} >/dev/null; then
        echo "These are missing (the names are Debian's):$missing" >&2
        echo "Install them and try again. On Debian, make demo does so, as root or through sudo." >&2
        exit 1
    fi

    echo "Installing:$missing"
    $as_root apt-get -qq update
    # shellcheck disable=SC2086 # one word for each package
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends install $missing >/dev/null
}

# The copy of the lock tells what node_modules holds.
install_npm_packages() {
    cd "$(dirname "$0")/.."
    ! cmp -s package-lock.json node_modules/.installed || return 0
    if $only_list; then
        echo "The tools in package-lock.json are missing; scripts/setup.sh node installs them." >&2
        exit 1
    fi

    echo "Installing the tools in package-lock.json"
    npm ci --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error >/dev/null
    cp package-lock.json node_modules/.installed
}

[ -z "$missing" ] || install_debian_packages
case " $* " in
*" node "*) install_npm_packages ;;
esac
