#!/usr/bin/env python3
"""Builds the checker page: one HTML file that holds pascheck as WebAssembly.

It needs Rust's target wasm32-unknown-unknown: rustup target add wasm32-unknown-unknown
"""

import argparse
import base64
import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
TARGET = "wasm32-unknown-unknown"
MARK = b'<meta name="generator" content="pascheck-page">'
# Addresses have 32 bits here, so a sum that wrapped would matter more than in the command.
PROFILE = ["lto=true", "codegen-units=1", "strip=true", "package.pascheck.overflow-checks=true"]


class Failure(Exception):
    """Why there is no page."""


def require_target() -> None:
    query = ["rustc", "--print", "target-libdir", "--target", TARGET]
    found = subprocess.run(query, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
    if not Path(found.stdout.strip()).is_dir():
        raise Failure(f"Rust lacks its target {TARGET}; run `rustup target add {TARGET}`")


def compile_module() -> bytes:
    cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    # Messages of panics would otherwise hold the builder's own folders.
    flags = [f"--remap-path-prefix={cargo_home}=cargo", f"--remap-path-prefix={ROOT}=."]
    command = ["cargo", "rustc", "--quiet", "--locked", "--release", "--package", "pascheck-page"]
    command += ["--crate-type", "cdylib", "--target", TARGET]
    command += ["--message-format", "json-render-diagnostics"]
    command += [f"--config=profile.release.{setting}" for setting in PROFILE]
    environment = os.environ | {"CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags)}
    built = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, check=True)
    messages = map(json.loads, built.stdout.splitlines())
    files = [name for message in messages for name in message.get("filenames", [])]
    return next(Path(name) for name in files if name.endswith(".wasm")).read_bytes()


def policy_hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def assemble(module: bytes) -> bytes:
    template, style, script, worker = (
        (HERE / "web" / name).read_text(encoding="utf-8")
        for name in ["page.html", "page.css", "page.js", "worker.js"]
    )
    manifest = tomllib.loads((ROOT / "checker/Cargo.toml").read_text(encoding="utf-8"))
    parts = {
        "style": style,
        "style_hash": policy_hash(style),
        "script": script,
        "script_hash": policy_hash(script),
        "worker": worker,
        "module": base64.b64encode(module).decode(),
        "version": manifest["package"]["version"],
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template).encode()


def require_replaceable(output: Path) -> None:
    if not output.parent.is_dir():
        raise Failure(f"there is no folder {output.parent}")
    if not output.exists():
        return
    if output.is_file():
        with output.open("rb") as older:
            start = older.read(1024)
        if not start or MARK in start:
            return
    raise Failure(f"{output} exists, and is not a checker page; remove it, or choose another name")


def write(output: Path, page: bytes) -> None:
    with tempfile.TemporaryDirectory(dir=output.parent, prefix=".pascheck-") as folder:
        draft = Path(folder) / "page"
        draft.write_bytes(page)
        draft.replace(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the file to write, such as pascheck.html")
    named: Path = parser.parse_args().output
    try:
        output = named.resolve()
        require_replaceable(output)
        require_target()
        page = assemble(compile_module())
        write(output, page)
    except subprocess.CalledProcessError as error:
        sys.exit(f"build.py: {error.cmd[0]} has failed")
    except (Failure, OSError) as error:
        sys.exit(f"build.py: {error}")
    print(f"{named}: {len(page)} bytes, SHA-256 {hashlib.sha256(page).hexdigest()}")


if __name__ == "__main__":
    main()
