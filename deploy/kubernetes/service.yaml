# Headless: DNS gives the address of every ready replica. A cluster IP would balance connections,
# and a gRPC client keeps one for all its calls.
apiVersion: v1
kind: Service
metadata:
  name: tightknit
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: tightknit
    app.kubernetes.io/component: server
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
    - {name: http, port: 8080, targetPort: http}
