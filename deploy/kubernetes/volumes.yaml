# Pods on several nodes mount these, so the storage class must offer ReadWriteMany.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: tightknit-graphs
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 10Gi
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: tightknit-snapshots
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 10Gi
