"""Prints the whole community of some vertices.

Generate the stubs from the .proto files (in /usr/include once installed, or proto/), then run it:

    protoc -I /usr/include --python_out=. --grpc_python_out=. \\
        --plugin=protoc-gen-grpc_python=/usr/bin/grpc_python_plugin \\
        /usr/include/tightknit/v1/*.proto
    PYTHONPATH=. python3 find_community.py 127.0.0.1:50051 friends ada ben
"""

import sys

import grpc
from tightknit.v1 import query_pb2, query_pb2_grpc


def print_community(server: str, graph: str, vertices: list[str]) -> None:
    with grpc.insecure_channel(server) as channel:
        stub = query_pb2_grpc.QueryServiceStub(channel)
        reply = stub.FindCommunity(
            query_pb2.FindCommunityRequest(graph=graph, vertices=vertices), timeout=30)
        if not reply.found:
            print("no community")
            return

        print("k =", reply.community.k)
        # The reply lists up to 1,000 members. The stream gives all, however many.
        request = query_pb2.StreamSubgraphRequest(graph=graph, subgraph_id=reply.community.id)
        for chunk in stub.StreamSubgraph(request, timeout=30):
            for name in chunk.vertices:
                print(name)


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit("give HOST:PORT GRAPH VERTEX...")
    try:
        print_community(sys.argv[1], sys.argv[2], sys.argv[3:])
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
