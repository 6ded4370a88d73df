#!/usr/bin/env bash
# Installs litebed outside the checkout, and uses it there without privileges.
# usage: install.sh packages|tarball|clone|pip SOURCE BUILD
set -euo pipefail
readonly kind=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

as_user() {
  local drop=()
  ((EUID != 0)) || drop=(setpriv --reuid=65534 --regid=65534 --clear-groups)
  "${drop[@]}" env -i HOME="$PWD" PATH="$prefix/bin:/usr/bin:/bin:$PATH" ${compiler:+"CXX=$compiler"} "$@"
}

try_out() (
  prefix=$1
  home=$(mktemp -d -p "$work")
  chmod 777 "$home"
  cd "$home"
  as_user litebed run "$prefix/share/litebed/examples/demo" --agents 3 -o demo | grep Breadcrumbs
  as_user litebed new mine
  as_user litebed run mine --set capacity=30 -o source
  grep -q counters.mine.spared source/runs.csv
  grep -q '^\.TH' "$prefix/share/man/man1/litebed.1"

  # The unprivileged user may not reach the interpreter of a conda environment.
  if [[ $kind != tarball ]]; then
    as_user litebed new in-python --python
    as_user env PYTHONPATH="$prefix/lib/litebed/python" python3 -m pytest in-python
  fi

  mv mine/plugins/mine.cpp .
  cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.25)
project(mine CXX)
find_package(litebed 0.1 REQUIRED)
add_library(mine MODULE mine.cpp)
target_link_libraries(mine PRIVATE litebed::sdk)
END
  as_user cmake -G Ninja -B built -DCMAKE_LIBRARY_OUTPUT_DIRECTORY="$home/mine/plugins"
  as_user cmake --build built
  as_user litebed run mine --set capacity=30 -o library
  cmp source/points.csv library/points.csv
)

# A repository of the files as they are now, committed or not, so that ccache has them.
make_origin() {
  mkdir origin
  tar -C "$source" --exclude=./.git --exclude=./build -c . | tar -C origin --no-same-owner -x
  git -C origin init -q
  git -C origin add .
  git -C origin -c user.name=litebed -c user.email= commit -q -m Snapshot
}

case $kind in
  pip)
    make_origin
    python3 -m venv --system-site-packages venv
    CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) venv/bin/pip install --no-index --no-build-isolation "git+file://$work/origin"
    rm -rf origin
    env -i venv/bin/litebed new mine --python
    env -i HOME="$work" venv/bin/python -m pytest mine
    env -i HOME="$work" venv/bin/litebed run mine --set capacity=30 --agents 2 -o spread
    grep -q counters.mine.spared spread/runs.csv
    test -f venv/lib/python3*/site-packages/litebed/_sdk.pyi
    ;;
  packages)
    command -v dpkg-shlibdeps || exit 77
    cpack --config "$build/CPackConfig.cmake" -B "$work/packages"
    dpkg-deb --field packages/*.deb Depends | grep libzmq
    dpkg-deb --extract packages/*.deb deb
    try_out "$work/deb/usr"
    mkdir 'moved here'
    tar -xzf packages/*.tar.gz -C 'moved here' --strip-components=1
    ldd 'moved here/bin/litebed' | grep 'libzmq.*moved here'
    try_out "$work/moved here"
    ;;
  tarball)
    cpack --config "$build/CPackConfig.cmake" -G TGZ -B "$work/packages"
    mkdir -p 'old/moved here' old/{proc,dev,tmp,lib64}
    tar -xzf packages/*.tar.gz -C 'old/moved here' --strip-components=1
    if ldd 'old/moved here/bin/litebed' | grep -e conda-env -e 'not found'; then exit 1; fi
    # The system's compiler may be too old for plugins, and the unprivileged user may not reach the environment's.
    ((EUID == 0)) || compiler=$(command -v c++)
    try_out "$work/old/moved here"

    # A system that has nothing but glibc 2.28, which is what the compiler builds against.
    cp -P "$(c++ -print-sysroot)"/lib64/{ld,libc,libm,libdl,librt,libpthread,libresolv,libutil}[-.]*so* old/lib64
    grep -a 'release version 2\.28' old/lib64/libc.so.6 >/dev/null
    unshare --map-root-user --mount true || exit 77
    # shellcheck disable=SC2016
    unshare --map-root-user --mount sh -ec 'mount --rbind /proc old/proc; mount --rbind /dev old/dev
      exec env -i "$(PATH=$PATH:/usr/sbin command -v chroot)" old "/moved here/bin/litebed" run \
        "/moved here/share/litebed/examples/demo" --agents 3 -o /tmp/demo' | grep Breadcrumbs
    ;;
  clone)
    make_origin
    git clone -q "file://$work/origin" clone
    clone/dev install prefix
    rm -rf origin clone
    try_out "$work/prefix"
    ;;
esac
