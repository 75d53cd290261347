# Sourced by the other scripts. `ensure_venv [EXTRA]` creates .venv and installs the project into
# it, again whenever pyproject.toml changes. Set PYTHON to choose the interpreter.

venv="$root/.venv"

find_python() {
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "qaml-dwave needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
    return 2
}

# uv saves most of a minute, but reads none of pip's settings, so it is used only on request.
install_project() {
    if [ -n "${QAML_USE_UV:-}" ] && "$venv/bin/python" -m pip install uv &&
        "$venv/bin/uv" pip install --python "$venv/bin/python" --editable "$1"; then
        return
    fi
    "$venv/bin/python" -m pip install --no-compile --editable "$1"
}

ensure_venv() {
    stamp="$venv/installed${1:+-$1}"
    wanted="$(cksum <"$root/pyproject.toml") $root"
    if [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
        return
    fi
    echo "Installing qaml-dwave into .venv. This takes a minute or two, once." >&2
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        python=$(find_python) || exit 2
        "$python" -m venv "$venv" >&2 || exit 2
    fi
    if ! install_project "$root${1:+[$1]}" >"$venv/install.log" 2>&1; then
        tail -n 15 "$venv/install.log" >&2
        echo "The installation failed. All of pip's output is in .venv/install.log." >&2
        exit 2
    fi
    # Compiling all of Ocean would double the wait, so compile only what the commands import.
    PYTHONDONTWRITEBYTECODE= "$venv/bin/python" "$root/scripts/warm_up.py" >>"$venv/install.log" 2>&1 || :
    echo "$wanted" | tee "$venv/installed" >"$stamp"
}
