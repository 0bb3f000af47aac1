"""Runs the command-line client."""

import json
import os
import socket
import subprocess
from typing import Any

from harness import CLIENT, PATIENCE, Server, assert_no_sanitizer_report

ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not name.startswith("TIGHTKNIT_")}


def command(server: Server | str, *words: object) -> list[str]:
    address = server if isinstance(server, str) else server.address
    return [str(CLIENT), "--server", address, *map(str, words)]


def run(server: Server | str, *words: object, status: int = 0, stdin: str = "",
        **environment: str) -> subprocess.CompletedProcess[str]:
    result = subprocess.run(command(server, *words), input=stdin, capture_output=True, text=True,
                            timeout=PATIENCE, env=ENVIRONMENT | environment)
    assert_no_sanitizer_report(result.stderr)
    assert result.returncode == status, result.stderr
    return result


def ask(server: Server | str, *words: object, stdin: str = "") -> Any:
    """The reply, parsed from --format json."""
    return json.loads(run(server, "--format", "json", *words, stdin=stdin).stdout)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
