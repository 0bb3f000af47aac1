#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/present.h"
#include "client/cli/requests.h"
#include "client/render/text.h"
#include "tightknit/whole_results.h"

namespace tightknit::cli {
namespace {

// A batch goes out in parts, well inside the server's limits on one request.
constexpr int kPartQueries = 500;
constexpr size_t kPartBytes = 256 << 10;

std::string FewNames(const google::protobuf::RepeatedPtrField<std::string>& names, int most) {
  std::vector<std::string> items;
  for (int i = 0; i < std::min(names.size(), most); ++i) items.push_back(ListItem(names[i]));
  const std::string list = absl::StrJoin(items, ", ");
  return names.size() > most ? absl::StrCat(list, " and ", names.size() - most, " more") : list;
}

template <typename Request>
Request NewCommunityRequest(const Arguments& args) {
  auto request = NewRequest<Request>(args, Origin::kIndex);
  request.set_model(EnumValue<v1::Model>("MODEL_", args.model));
  return request;
}

std::string ModelName(const Arguments& args) {
  return absl::StrCat(" (", args.model.empty() ? "neighborhood-core" : args.model, " model)");
}

std::string CommunitiesTitle(const Arguments& args, int64_t count) {
  return absl::StrCat(Counted(count, "community", "communities"), " at k = ", args.k,
                      ModelName(args));
}

absl::Status ListAllCommunities(const Arguments& args, const Client& client) {
  auto request = NewCommunityRequest<v1::ListCommunitiesRequest>(args);
  request.set_min_k(args.k);
  auto reply = FetchAllPages(client, request, SubgraphLimit(args));
  if (!reply.ok()) return reply.status();
  Findings findings;
  findings.title = CommunitiesTitle(args, reply->total_size());
  findings.AddPart(*reply->mutable_communities(), reply->total_size());
  return Present(args, client, findings, *reply);
}

absl::Status AppendPart(v1::BatchFindCommunityResponse& part, SizeGuard& guard,
                        v1::BatchFindCommunityResponse& all) {
  if (all.results_size() > 0 && all.graph_version() != part.graph_version()) {
    return absl::FailedPreconditionError("the graph was replaced during the batch; run it again");
  }
  all.set_graph_version(part.graph_version());
  for (const std::string& warning : part.warnings()) {
    if (std::count(all.warnings().begin(), all.warnings().end(), warning) == 0) {
      all.add_warnings(warning);
    }
  }
  for (v1::CommunityResult& result : *part.mutable_results()) {
    if (absl::Status status = guard.Add(result.community()); !status.ok()) return status;
    all.mutable_results()->Add(std::move(result));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::BatchFindCommunityResponse> FetchBatch(const Arguments& args,
                                                          const Client& client,
                                                          const std::vector<QuerySet>& sets) {
  v1::BatchFindCommunityResponse all;
  SizeGuard guard(args);
  for (auto set = sets.begin(); set != sets.end();) {
    auto request = NewCommunityRequest<v1::BatchFindCommunityRequest>(args);
    for (size_t bytes = 0;
         set != sets.end() && request.queries_size() < kPartQueries && bytes < kPartBytes; ++set) {
      v1::CommunityQuery& query = *request.add_queries();
      query.mutable_vertices()->Add(set->begin(), set->end());
      bytes += query.ByteSizeLong();
    }
    auto part = client.BatchFindCommunity(request);
    if (!part.ok()) return part;
    if (absl::Status status = AppendPart(*part, guard, all); !status.ok()) return status;
  }
  return all;
}

// A batch whose output is complete still fails if one of its queries did.
absl::Status FirstFailure(const v1::BatchFindCommunityResponse& reply) {
  const auto& results = reply.results();
  const auto failed = [](const v1::CommunityResult& result) { return result.has_error(); };
  const auto first = std::find_if(results.begin(), results.end(), failed);
  if (first == results.end()) return absl::OkStatus();
  return {static_cast<absl::StatusCode>(first->error().code()),
          absl::StrCat(std::count_if(first, results.end(), failed), " of ", results.size(),
                       " queries failed; the first is query ", first - results.begin() + 1, ": ",
                       first->error().message())};
}

// A stream has no counts of its own.
v1::Subgraph SubgraphOf(const std::string& id, v1::StreamSubgraphResponse& stream) {
  v1::Subgraph subgraph;
  subgraph.set_id(id);
  subgraph.mutable_vertices()->Swap(stream.mutable_vertices());
  subgraph.mutable_edges()->Swap(stream.mutable_edges());
  subgraph.set_vertex_count(subgraph.vertices_size());
  subgraph.set_edge_count(std::count_if(subgraph.edges().begin(), subgraph.edges().end(),
                                        [](const v1::Edge& edge) { return !edge.physical(); }));
  const double size = subgraph.vertices_size();
  if (size > 1) subgraph.set_density(2.0 * subgraph.edge_count() / (size * (size - 1)));
  return subgraph;
}

}  // namespace

absl::Status RunCommunity(const Arguments& args, const Client& client) {
  auto request = NewCommunityRequest<v1::FindCommunityRequest>(args);
  if (absl::Status status = AddVertices(args, *request.mutable_vertices()); !status.ok()) {
    return status;
  }
  if (request.vertices().empty()) {
    return absl::InvalidArgumentError(
        "name at least one vertex, or give --file FILE (- for standard input)");
  }
  auto reply = client.FindCommunity(request);
  if (!reply.ok()) return reply.status();
  Findings findings;
  const std::string names = FewNames(request.vertices(), 5);
  if (reply->found()) {
    findings.title = absl::StrCat("The community of ", names, ModelName(args));
    findings.entries.push_back({reply->mutable_community()});
  } else {
    findings.title = absl::StrCat("No community holds ", names);
    findings.notes.emplace_back("The vertices lie in separate components, or one has no edge.");
  }
  return Present(args, client, findings, *reply);
}

absl::Status RunBatch(const Arguments& args, const Client& client) {
  const auto sets = ReadQuerySets(args);
  if (!sets.ok()) return sets.status();
  auto reply = FetchBatch(args, client, *sets);
  if (!reply.ok()) return reply.status();
  Findings findings;
  int64_t without_community = 0;
  for (v1::CommunityResult& result : *reply->mutable_results()) {
    Findings::Entry& entry = findings.entries.emplace_back();
    if (result.found()) {
      entry.subgraph = result.mutable_community();
    } else {
      entry.absence = result.has_error() ? result.error().message() : "no community";
      without_community += !result.has_error();
    }
  }
  findings.title = Counted(reply->results_size(), "query", "queries") + ModelName(args);
  if (without_community > 0) {
    findings.notes.push_back(Counted(without_community, "query has", "queries have") +
                             " no community.");
  }
  absl::Status status = Present(args, client, findings, *reply);
  status.Update(FirstFailure(*reply));
  return status;
}

absl::Status RunCommunities(const Arguments& args, const Client& client) {
  auto request = NewCommunityRequest<v1::FindCommunitiesRequest>(args);
  if (absl::Status status = AddVertices(args, *request.mutable_vertices()); !status.ok()) {
    return status;
  }
  if (request.vertices().empty()) return ListAllCommunities(args, client);
  request.set_min_k(args.k);
  auto reply = FetchAllPages(client, request);
  if (!reply.ok()) return reply.status();

  auto& communities = *reply->mutable_communities();
  const int total = communities.size();
  if (const int64_t limit = SubgraphLimit(args); total > limit) {
    communities.DeleteSubrange(limit, total - limit);
  }
  Findings findings;
  findings.title = CommunitiesTitle(args, total);
  findings.AddPart(communities, total);
  if (!reply->unmatched_vertices().empty()) {
    findings.notes.push_back("In no community at this level: " +
                             FewNames(reply->unmatched_vertices(), 100));
  }
  return Present(args, client, findings, *reply);
}

absl::Status RunSubgraph(const Arguments& args, const Client& client) {
  if (args.diameter || args.summary || (args.max_vertices && args.format != Format::kSvg)) {
    return absl::InvalidArgumentError(
        "subgraph lists everything; --summary, --max-vertices and --diameter go with a query");
  }
  v1::StreamSubgraphRequest request;
  request.set_graph(args.graph);
  request.set_subgraph_id(args.operands[0]);
  request.set_include_edges(WantsEdges(args));
  v1::StreamSubgraphResponse all;
  absl::Status status = client.StreamSubgraph(
      request, [&](const v1::StreamSubgraphResponse& chunk) { all.MergeFrom(chunk); });
  if (!status.ok()) return status;
  if (args.format == Format::kJson) return WriteJson(args, all);

  v1::Subgraph subgraph = SubgraphOf(args.operands[0], all);
  Findings findings;
  findings.title = "Subgraph " + subgraph.id();
  findings.entries.push_back({&subgraph});
  // It has been fetched already, however large it is.
  Arguments unguarded = args;
  unguarded.all |= args.format != Format::kSvg;
  return Present(unguarded, client, findings, all);
}

}  // namespace tightknit::cli
