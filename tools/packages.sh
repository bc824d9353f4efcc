# shellcheck shell=bash
# The Debian and Ubuntu packages that Emplace needs, for tools/try and tools/test to source.
# shellcheck disable=SC2034 # the lists are read by those scripts

build_packages=(
    build-essential cmake pkg-config python3
    libgdal-dev libproj-dev libgeos-dev liblpsolve55-dev libsuitesparse-dev
    libjansson-dev libcairo2-dev libpango1.0-dev liblbfgs-dev
    gdal-bin fonts-dejavu-core
)

test_packages=(
    libcmocka-dev python3-pytest python3-pytest-xdist python3-gdal python3-scipy python3-pyproj
    python3-matplotlib qgis python3-qgis qgis-providers postgresql postgresql-postgis parallel
    glpk-utils poppler-utils dpkg-dev file git man-db xvfb xauth
)

# Other releases of clang-format lay code out differently.
lint_packages=(clang-format-14 clang-tidy-14 libomp-14-dev flake8 mypy shellcheck)

# Prints the name of each installed package, and the names that it provides.
installed_packages() {
    dpkg-query --show --showformat='${db:Status-Status} ${Package},${Provides}\n' |
        sed -n 's/^installed //p' | tr ',' '\n' | awk '{ print $1 }'
}

install_missing() {
    if ! command -v apt-get >/dev/null; then
        echo "Without apt-get, install the equivalents of these yourself: $*" >&2
        return
    fi
    local missing as_root=()
    mapfile -t missing < <(printf '%s\n' "$@" | grep -vxFf <(installed_packages))
    if ((${#missing[@]} == 0)); then
        return
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}"
    # One unreachable third-party source fails the update, yet need not stop the installation.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}
