#!/usr/bin/env bash
# Installs litebed outside the checkout, and uses it there without privileges.
# usage: install.sh packages|clone SOURCE BUILD
set -euo pipefail
readonly kind=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

as_user() {
  local drop=()
  ((EUID != 0)) || drop=(setpriv --reuid=65534 --regid=65534 --clear-groups)
  "${drop[@]}" env -i HOME="$PWD" PATH="$prefix/bin:/usr/bin:/bin" "$@"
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

case $kind in
  packages)
    cpack --config "$build/CPackConfig.cmake" -B "$work/packages"
    dpkg-deb --field packages/*.deb Depends | grep libzmq
    dpkg-deb --extract packages/*.deb deb
    try_out "$work/deb/usr"
    mkdir 'moved here'
    tar -xzf packages/*.tar.gz -C 'moved here' --strip-components=1
    ldd 'moved here/bin/litebed' | grep 'libzmq.*moved here'
    try_out "$work/moved here"
    ;;
  clone)
    # Of the files as they are now, committed or not, so that ccache has them.
    mkdir origin
    tar -C "$source" --exclude=./.git --exclude=./build -c . | tar -C origin --no-same-owner -x
    git -C origin init -q
    git -C origin add .
    git -C origin -c user.name=litebed -c user.email= commit -q -m Snapshot
    git clone -q "file://$work/origin" clone
    clone/dev build
    cmake --install clone/build --prefix "$work/prefix"
    rm -rf origin clone
    try_out "$work/prefix"
    ;;
esac
