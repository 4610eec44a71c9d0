# shellcheck shell=bash
# Shared by examples/run, test/run and .ci/run, which set `root` first.

# Debian and Ubuntu packages. PACKAGE:COMMAND counts as present wherever that command is.
# shellcheck disable=SC2034
{
    library_packages=(gcc:cc libc6-dev binutils:objcopy meson:meson ninja-build:ninja
        pkg-config:pkg-config libosip2-dev libxml2-dev)
    example_packages=(libjansson-dev libevent-dev libsofia-sip-ua-dev libssl-dev libpcap-dev)
    test_packages=(libcmocka-dev sip-tester:sipp xmlsec1:xmlsec1 python3:python3)
    cluster_packages=(kamailio redis-server:redis-server libhiredis-dev dpkg-dev:dpkg-source
        make:make python3:python3)
    ci_packages=(abigail-tools:abidw g++:c++ clang:clang libclang-rt-dev
        python3-dev python3-cffi python3-pip python3-setuptools python3-wheel
        git:git valgrind:valgrind tshark:tshark clang-format:clang-format clang-tidy:clang-tidy
        shellcheck:shellcheck flake8:flake8 mypy:mypy)
}

say() {
    printf '%s\n' "$*" >&2
}

is_installed() {
    if [[ $1 == *:* ]] && command -v "${1#*:}" >/dev/null; then
        return 0
    fi
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "${1%:*}" 2>/dev/null) =~ (^|$'\n')installed ]]
}

# Installs those that are missing. On another system, meson names what it cannot find.
need_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
    for package; do
        is_installed "$package" || missing+=("${package%:*}")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "Packages are missing, and so is sudo. As root, run: apt-get install ${missing[*]}"
            return 1
        fi
        as_root=(sudo "${as_root[@]}")
    fi
    say "Installing missing packages: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq </dev/null >&2 || say "Going on with the old package lists."
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# Runs a command, and shows its output, on standard error, only if it fails.
quietly() {
    local output
    output=$("$@" </dev/null 2>&1) && return
    grep -vE '^\[[0-9]+/[0-9]+\] ' <<<"$output" >&2 # less ninja's progress
    return 1
}

# configure DIRECTORY [MESON-OPTION...]: again only if the options or the packages have changed.
configure() {
    local directory=$1 again=()
    shift
    local stamp="$* ${example_packages[*]} ${test_packages[*]}"
    if [[ -f $directory/build.ninja ]]; then
        [[ $(cat "$directory/configured" 2>/dev/null) == "$stamp" ]] && return
        again=(--reconfigure)
    fi
    quietly meson setup "${again[@]}" "$@" "$directory" "${root:?}" || return
    printf '%s\n' "$stamp" >"$directory/configured"
}
