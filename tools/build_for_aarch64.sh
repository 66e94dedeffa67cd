#!/usr/bin/env bash
# Cross-compile the package into a folder, and write FOLDER/python, which runs it under QEMU.
set -euo pipefail
python=$1 folder=$2
root=$folder/root suite=bookworm version=3.11

for tool in aarch64-linux-gnu-gcc qemu-aarch64 mmdebstrap; do
    command -v "$tool" >/dev/null || {
        echo "$tool is missing. On Debian: apt-get install gcc-aarch64-linux-gnu" \
            "libc6-dev-arm64-cross qemu-user mmdebstrap" >&2
        exit 1
    }
done

mkdir -p "$folder"
if [ ! -e "$folder/fetched" ]; then
    rm -rf "$root" "$folder/libraries"
    mmdebstrap --quiet --variant=extract --architectures=arm64 \
        --include=python3,libpython3-dev,libstdc++6 "$suite" "$root"
    "$python" -m pip install --quiet --target "$folder/libraries" --only-binary :all: \
        --python-version "$version" --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
        charset-normalizer click cloudpickle networkx numpy openpyxl python-flint scipy tqdm \
        hypothesis matplotlib more-itertools numba pandas polars pytest pytest-xdist sympy
    "$python" -m pip install --quiet --target "$folder/libraries" --no-deps \
        permuta automata-lib cached-method frozendict typing-extensions
    touch "$folder/fetched"
fi

_PYTHON_HOST_PLATFORM=linux-aarch64 SETUPTOOLS_EXT_SUFFIX=.so \
    CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    CFLAGS="-DNDEBUG -I$root/usr/include/python$version -idirafter $root/usr/include" \
    "$python" setup.py -q build --build-lib "$folder/package" --build-temp "$folder/objects"

# With -0 it is also sys.executable, so the tests' own subprocesses are emulated too.
cat >"$folder/python" <<END
#!/bin/sh
export PYTHONHOME="$root/usr" PYTHONPATH="$folder/package:$folder/libraries"
exec qemu-aarch64 -cpu cortex-a72 -L "$root" -0 "$folder/python" "$root/usr/bin/python$version" "\$@"
END
chmod +x "$folder/python"
