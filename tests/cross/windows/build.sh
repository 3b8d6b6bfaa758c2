#!/usr/bin/env bash
# Usage: build.sh BUILD_FOLDER
# Builds fugue.exe and its tests, and puts the program and its manual into a zip.
set -euo pipefail

build=$1
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../../..

"$here/libraries.sh" "$build"
cmake -S "$root" -B "$build" --log-level=WARNING --toolchain "$here/toolchain.cmake" \
  -DCMAKE_BUILD_TYPE=Release -DCMAKE_FIND_ROOT_PATH="$build/libraries" -DCMAKE_PREFIX_PATH=/ \
  -DCMAKE_EXE_LINKER_FLAGS=-s -DCMAKE_UNITY_BUILD=ON -DFUGUE_WERROR=ON -DFUGUE_INSTALL=OFF
cmake --build "$build" --parallel "$(nproc)" --target fugue_cli fugue_tests

# The program holds its libraries, so their licences go with it.
rm -rf "$build/package" "$build/fugue-windows-x64.zip"
top=$build/package/fugue
mkdir -p "$top/man" "$top/licences"
cp "$build/fugue.exe" "$root/README.md" "$root/LICENSE" "$top"
cp "$root"/man/*.md "$top/man"
for package in libboost-serialization-dev lib{cli11,fmt,sodium,sqlite3,utf8proc,xxhash,zstd}-dev \
  nlohmann-json3-dev mingw-w64-common; do
  licence=/usr/share/doc/$package/copyright
  if [[ -f $licence ]]; then cp "$licence" "$top/licences/$package.txt"; else
    echo "$licence is missing, so the zip lacks that licence."
  fi
done
(cd "$build/package" && cmake -E tar cf ../fugue-windows-x64.zip --format=zip fugue)
