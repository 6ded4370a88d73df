# shellcheck shell=bash
# For ./dev: gets the compiler and the libraries from apt, from conda-forge, or as the system has them.

readonly conda_env=$PWD/build/conda-env

not_installed() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || echo "$package"
  done
}

# This asks sudo without running a command, so that a user who may not use it is not reported.
may_install() {
  ((EUID != 0)) || return 0
  local answer
  answer=$(LC_ALL=C sudo -nv 2>&1) || [[ $answer == *"password is required"* && -t 0 ]]
}

# The packages of a system before Debian 12, which has glibc 2.36, are too old.
can_use_apt() {
  command -v apt-get >/dev/null &&
    dpkg --compare-versions "$(getconf GNU_LIBC_VERSION | cut -d' ' -f2)" ge 2.36 &&
    { [[ -z $(not_installed "$@") ]] || may_install; }
}

apt_install() {
  local missing as_root=()
  mapfile -t missing < <(not_installed "$@")
  ((${#missing[@]} > 0)) || return 0
  if ! command -v apt-get >/dev/null || ! may_install; then
    echo "This needs the Debian packages ${missing[*]}, and cannot install them here." \
      "If you have their like, set LITEBED_TOOLCHAIN=system." >&2
    exit 1
  fi
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Debian starts a server when it installs it. The tests start their own, so that is held back.
apt_install_without_starting() (
  local policy=/usr/sbin/policy-rc.d package fresh=()
  for package in ssh munge slurmctld slurmd iperf3 nscd nginx; do
    [[ -e /lib/systemd/system/$package.service ]] || fresh+=("$package")
  done
  if [[ ! -e $policy ]]; then
    trap 'rm -f /usr/sbin/policy-rc.d' EXIT
    printf '#!/bin/sh\nexit 101\n' >$policy
    chmod +x $policy
  fi
  apt_install "$@"
  if [[ -d /run/systemd/system ]] && ((${#fresh[@]} > 0)); then systemctl disable "${fresh[@]}" 2>/dev/null || true; fi
)

# Where one is set up as a shell function, only these variables lead to its program.
conda_program() {
  local candidate
  for candidate in micromamba "${MAMBA_EXE:-}" "${HOME:-}/.local/bin/micromamba" mamba conda "${CONDA_EXE:-}"; do
    type -P "$candidate" && return
  done
}

has_conda() { cmp -s environment.yml "$conda_env/environment.yml" || conda_program >/dev/null; }

explain_conda() {
  cat >&2 <<'END'
That needs micromamba, mamba or conda, and none is on the PATH. On a cluster, `module avail conda` may show one.
micromamba is one file, and this installs it into ~/.local/bin without root:
    "${SHELL}" <(curl -L micro.mamba.pm/install.sh)
END
}

# Makes build/conda-env unless it matches environment.yml, and has all further commands use it.
use_conda() {
  if ! has_conda; then
    echo "The compiler and the libraries are to come from conda-forge." >&2
    explain_conda
    exit 1
  fi
  if ! cmp -s environment.yml "$conda_env/environment.yml"; then
    echo "Installing the compiler and the libraries from conda-forge into build/conda-env" >&2
    rm -rf "$conda_env"
    CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$(conda_program)" env create --quiet --prefix "$conda_env" \
      --file environment.yml >&2
    cp environment.yml "$conda_env"
  fi
  # Another environment or a cluster's modules may have set these.
  unset CXXFLAGS CPPFLAGS LDFLAGS CPATH CPLUS_INCLUDE_PATH LIBRARY_PATH LD_LIBRARY_PATH LD_RUN_PATH PKG_CONFIG_PATH \
    PYTHONPATH CXX
  export PATH=$conda_env/bin:$PATH CMAKE_PREFIX_PATH=$conda_env PKG_CONFIG_LIBDIR=$conda_env/lib/pkgconfig
  toolchain=conda
}

built_with_conda() { grep -qs '^LITEBED_BUNDLE_RUNTIME:BOOL=ON' "$1/CMakeCache.txt"; }

# Sets $toolchain, and installs what is missing. The arguments are what the command needs, in Debian's names.
need() {
  toolchain=${LITEBED_TOOLCHAIN:-}
  if [[ -z $toolchain ]]; then
    if built_with_conda build; then
      toolchain=conda
    elif can_use_apt "$@"; then
      toolchain=apt
    elif ! has_conda && cmake -S . -B build/trial >/dev/null 2>&1; then
      toolchain=system
    else
      toolchain=conda
    fi
    rm -rf build/trial
  fi
  case $toolchain in
    apt) apt_install "$@" ;;
    conda) use_conda ;;
    system) ;;
    *) echo "LITEBED_TOOLCHAIN has to be apt, conda or system, but is $toolchain" >&2 && exit 2 ;;
  esac
}

# build PRESET FOLDER [TARGET...]
build() {
  local preset=$1 folder=$2 was=OFF wanted=OFF options=()
  shift 2
  ! built_with_conda "$folder" || was=ON
  [[ $toolchain != conda ]] || wanted=ON
  # CMake remembers the compiler and the libraries that it has found.
  [[ $was == "$wanted" ]] || options=(--fresh)
  # With paths relative to here, another checkout can use the same cache.
  export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
  cmake --preset "$preset" -B "$folder" "${options[@]}" -DLITEBED_BUNDLE_RUNTIME=$wanted --log-level=WARNING >/dev/null
  (($# == 0)) || cmake --build "$folder" --parallel "$(parallel_jobs)" --target "$@" >&2
}

# A compiler takes up to 2 GB, and a login node has many cores that are not ours alone.
parallel_jobs() {
  local jobs fitting
  jobs=$(nproc)
  fitting=$(awk '/^MemTotal/ { print int($2 / 2000000) }' /proc/meminfo)
  ((jobs <= 8)) || jobs=8
  ((jobs <= fitting)) || jobs=$((fitting > 0 ? fitting : 1))
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}"
}
