#!/usr/bin/env bash
# Builds and runs the benchmarks. Arguments go to tightknit-bench; see --help.
# Real data sets are taken from the folder that TIGHTKNIT_DATA names, or else generated.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=deploy/packages.sh
source "$root/deploy/packages.sh"

install_test_packages
cmake -S "$root" --preset dev --log-level=WARNING >&2
cmake --build "$root/build" --parallel "$(nproc)" --target tightknit-bench tightknit-server tightknit >&2
exec "$root/build/tightknit-bench" "$@"
