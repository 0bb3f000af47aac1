#!/usr/bin/env bash
# Validates the Kubernetes manifests and the compose file, with no cluster and no Docker engine.
# shellcheck source=tests/deploy/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

command -v kubectl >/dev/null || install_packages kubernetes-client
use_npm_tools kubernetes-models@4.5.1 yaml@2.9.1 dclint@3.1.0
cd "$TIGHTKNIT_ROOT"

kubectl kustomize deploy/kubernetes >"$scratch/all.yaml"
node tests/deploy/validate_kubernetes.js <"$scratch/all.yaml"
for fault in 's/maxReplicas: 8/maxReplicas: many/' 's/readinessProbe/readynessProbe/' \
  's/claimName: tightknit-graphs/claimName: other/'; do
  if sed "$fault" "$scratch/all.yaml" | node tests/deploy/validate_kubernetes.js 2>/dev/null; then
    fail "the validator missed $fault"
  fi
done
dclint --max-warnings 0 deploy/compose.yaml
echo "manifests: ok"
