apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - volumes.yaml
  - snapshot-job.yaml
  - deployment.yaml
  - service.yaml
  - scaling.yaml

# A change to the file renames the ConfigMap, which rolls the replicas.
configMapGenerator:
  - name: tightknit
    files:
      - server.txtpb

# Set newName to where you pushed the image.
images:
  - name: tightknit
    newName: tightknit
    newTag: 1.0.0
