"""The API's Python messages, generated into a temporary folder on import.

`pb` holds every message and enum value by its short name. The modules `tightknit.v1.*_pb2` and
`tightknit.v1.*_pb2_grpc` can be imported afterwards too.
"""

import atexit
import importlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
GRPC_PROTOS = Path("/usr/share/grpc-proto/grpc")
STUB_DIR = Path(tempfile.mkdtemp(prefix="tightknit-stubs-"))
atexit.register(shutil.rmtree, STUB_DIR)
sys.path.insert(0, str(STUB_DIR))

pb: Any = SimpleNamespace()
# By short name: the method's descriptor.
METHODS: dict[str, Any] = {}


def generate(folder: Path) -> None:
    files = sorted(folder.rglob("*.proto"))
    plugin = f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}"
    outputs = [f"--python_out={STUB_DIR}", f"--grpc_out={STUB_DIR}"]
    subprocess.run(["protoc", f"-I{folder}", plugin, *outputs, *map(str, files)], check=True)
    importlib.invalidate_caches()
    for file in files:
        parts = file.relative_to(folder).with_suffix("").parts
        module = importlib.import_module(".".join(parts) + "_pb2")
        vars(pb).update({name: value for name, value in vars(module).items() if name[0].isupper()})
        for service in module.DESCRIPTOR.services_by_name.values():
            METHODS.update(service.methods_by_name)


generate(ROOT / "proto")
generate(GRPC_PROTOS / "health/v1")
generate(GRPC_PROTOS / "reflection/v1")
