#!/usr/bin/env bash
# Cross-compile a win_amd64 wheel with MinGW, and install it in a Windows Python under Wine.
#
#   build_for_windows.sh PYTHON FOLDER
#
# PYTHON must have Cython and setuptools, and the Windows Python gets its version. The wheel goes to
# dist/, and FOLDER/python runs that Windows Python.
set -euo pipefail
python=$1 folder=$2
for tool in x86_64-w64-mingw32-gcc wine micromamba; do
    command -v "$tool" >/dev/null || { echo "$tool is missing; see docs/contributing.md" >&2; exit 1; }
done
version=$("$python" -c 'import sys; print("{}.{}".format(*sys.version_info))')
home=$folder/home
mkdir -p "$folder"

if [ ! -e "$home/python.exe" ]; then
    micromamba create --quiet --yes --prefix "$home" --platform win-64 --override-channels \
        --channel conda-forge "python=$version" --no-pyc
fi

# Wine's own C runtime lacks functions that NumPy 2 calls, so Microsoft's, which conda-forge's Python
# brings, is used in its place.
cat >"$folder/python" <<END
#!/usr/bin/env bash
export WINEPREFIX="$folder/wine" WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml="
export WINEPATH="Z:$home;Z:$home/Library/bin"
exec wine "$home/python.exe" "\$@"
END
chmod +x "$folder/python"

# Wine's pipes behave as in Windows 10, but by default it says that it is Windows 7. Python's pools
# of processes then wait for a message that they have already read.
WINEPREFIX="$folder/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree=;mshtml=" wine winecfg -v win10 \
    </dev/null >/dev/null 2>&1

rm -rf "$folder/wheel"
_PYTHON_HOST_PLATFORM=win-amd64 SETUPTOOLS_EXT_SUFFIX=".cp${version/./}-win_amd64.pyd" \
    CC="${CACHE:-} x86_64-w64-mingw32-gcc" CFLAGS="-I$home/include -DNDEBUG" \
    LDSHARED="x86_64-w64-mingw32-gcc -shared -L$home/libs" \
    "$python" setup.py -q build --build-base "$folder/objects" \
    bdist_wheel --plat-name win_amd64 --dist-dir "$folder/wheel"
mkdir -p dist
cp "$folder"/wheel/*.whl dist

# Each kernel may need only Python's own DLL and those of Windows itself.
strangers=$(find "$folder/objects" -name '*.pyd' -exec x86_64-w64-mingw32-objdump -p {} + |
    awk '/DLL Name/ {print $3}' | sort -u | grep -Eiv '^(python3[0-9]+|kernel32|msvcrt)\.dll$' || true)
[ -z "$strangers" ] || { echo "the wheel needs $strangers" >&2; exit 1; }

# Linux's pip fetches the Windows wheels, since Wine need not be able to reach an index.
site=$home/Lib/site-packages
install() {
    "$python" -m pip install --quiet --upgrade --no-compile --target "$site" --platform win_amd64 \
        --only-binary :all: "$@"
}
[ -e "$site/pytest" ] || install "$folder"/wheel/*.whl colorama hypothesis matplotlib pandas pytest \
    pytest-xdist sympy tzdata
install --no-deps "$folder"/wheel/*.whl
