"""The calls, replies, config, flags and metrics that the docs show."""

import json
import re

from google.protobuf import json_format

from harness import run_server
from stubs import METHODS, ROOT, pb

API = (ROOT / "docs/api.md").read_text()
OPERATIONS = (ROOT / "docs/operations.md").read_text()
SAMPLES = ROOT / "deploy/samples"


def test_every_rpc_has_a_call_that_works(start_server, tmp_path):
    (tmp_path / "token").write_text("admin")
    server = start_server("--admin-token-file", tmp_path / "token", "--data-dir", SAMPLES,
                          token="admin")
    replies = {}
    calls = re.findall(r"^grpcurl .*-d '([^']*)'[\s\\]+\S+ (\S+)/(\w+)$", API, re.M)
    for body, service, rpc in calls:
        assert METHODS[rpc].containing_service.full_name == service
        if rpc == "StreamSubgraph":
            body = body.replace("ID", replies["FindCommunity"].community.id)
        request = json_format.Parse(body, getattr(pb, METHODS[rpc].input_type.name)())
        replies[rpc] = server.call(rpc, **{f.name: value for f, value in request.ListFields()})
        assert getattr(replies[rpc], "found", True) and getattr(replies[rpc], "total_size", 1)
    assert METHODS.keys() - replies.keys() == {"Watch", "ServerReflectionInfo"}

    reply = replies["FindCommunity"]
    reply.graph_version = reply.community.id = "…"
    assert json_format.MessageToDict(reply) == json.loads(re.search("```json([^`]*)", API)[1])


def test_the_config_example_loads(start_server, tmp_path):
    for sample in SAMPLES.iterdir():
        (tmp_path / sample.name).symlink_to(sample)
    (tmp_path / "config").write_text(re.search("```textproto([^`]*)", OPERATIONS)[1])
    server = start_server("--config", tmp_path / "config", http=True)
    assert [info.dual for info in server.ListGraphs().graphs] == [False, True]
    metrics = set(re.findall(r"# TYPE (\w+)", server.http_get("/metrics")[1]))
    assert metrics == set(re.findall(r"`((?:tightknit|process)_\w+)`", OPERATIONS))


def test_every_flag_is_documented():
    flags = set(re.findall(r"--[a-z-]+", run_server("--help").stdout)) - {"--help", "--version"}
    assert flags == set(re.findall(r"`(--[a-z-]+)", OPERATIONS))
