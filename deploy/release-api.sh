#!/usr/bin/env bash
# Records proto/ as the released API, which CI then holds every change to:
#
#   buf breaking proto --against deploy/released-api.binpb
#
# Run it after adding to the API. It refuses a change that breaks the API already recorded.
set -euo pipefail

# shellcheck source=deploy/packages.sh
source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"
use_npm_tools "$BUF_PACKAGE"
cd "$TIGHTKNIT_ROOT"

image=deploy/released-api.binpb
[[ ! -e $image ]] || buf breaking proto --against "$image"
buf build proto --exclude-source-info --output "$image"
