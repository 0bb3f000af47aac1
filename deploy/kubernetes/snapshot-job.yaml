# Builds the indexes once, for all replicas, then leaves a mark that is named after the config.
apiVersion: batch/v1
kind: Job
metadata:
  name: tightknit-snapshots
spec:
  backoffLimit: 2
  # A job cannot be changed, so it must be gone before the next `kubectl apply`.
  ttlSecondsAfterFinished: 60
  template:
    metadata:
      labels:
        app.kubernetes.io/name: tightknit
        app.kubernetes.io/component: snapshots
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: build
          image: tightknit
          command:
            - sh
            - -ec
            - |
              tightknit-server --config /etc/tightknit/server.txtpb --build-only
              touch "/snapshots/built-$(sha256sum </etc/tightknit/server.txtpb | cut -c1-16)"
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "4", memory: 4Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/tightknit, readOnly: true}
            - {name: graphs, mountPath: /data, readOnly: true}
            - {name: snapshots, mountPath: /snapshots}
      volumes:
        - name: config
          configMap: {name: tightknit}
        - name: graphs
          persistentVolumeClaim: {claimName: tightknit-graphs, readOnly: true}
        - name: snapshots
          persistentVolumeClaim: {claimName: tightknit-snapshots}
