#include "tightknit/whole_results.h"

#include <algorithm>
#include <string_view>
#include <unordered_set>

namespace tightknit {
namespace {

using Subgraphs = google::protobuf::RepeatedPtrField<v1::Subgraph>;

Subgraphs& SubgraphsOf(v1::ListCommunitiesResponse& page) { return *page.mutable_communities(); }
Subgraphs& SubgraphsOf(v1::FindCommunitiesResponse& page) { return *page.mutable_communities(); }
Subgraphs& SubgraphsOf(auto& page) { return *page.mutable_subgraphs(); }

template <typename Request, typename Response>
absl::StatusOr<Response> MergePages(const Client& client,
                                    absl::StatusOr<Response> (Client::*fetch)(const Request&) const,
                                    Request request, int64_t limit) {
  absl::StatusOr<Response> all = (client.*fetch)(request);
  if (!all.ok()) return all;
  Subgraphs& subgraphs = SubgraphsOf(*all);
  request.set_page_token(all->next_page_token());
  while (!request.page_token().empty() && subgraphs.size() < limit) {
    absl::StatusOr<Response> page = (client.*fetch)(request);
    if (!page.ok()) return page;
    for (v1::Subgraph& subgraph : SubgraphsOf(*page)) subgraphs.Add(std::move(subgraph));
    for (const std::string& warning : page->warnings()) {
      if (std::count(all->warnings().begin(), all->warnings().end(), warning) == 0) {
        all->add_warnings(warning);
      }
    }
    request.set_page_token(page->next_page_token());
  }
  if (subgraphs.size() > limit) subgraphs.DeleteSubrange(limit, subgraphs.size() - limit);
  all->clear_next_page_token();
  // Advice to fetch the next page no longer applies.
  auto& warnings = *all->mutable_warnings();
  const auto is_about_paging = [](const std::string& warning) {
    return warning.find("`next_page_token`") != std::string::npos;
  };
  warnings.erase(std::remove_if(warnings.begin(), warnings.end(), is_about_paging), warnings.end());
  return all;
}

}  // namespace

absl::StatusOr<v1::FindCommunitiesResponse> FetchAllPages(const Client& client,
                                                          v1::FindCommunitiesRequest request,
                                                          int64_t limit) {
  return MergePages(client, &Client::FindCommunities, std::move(request), limit);
}

absl::StatusOr<v1::ListCommunitiesResponse> FetchAllPages(const Client& client,
                                                          v1::ListCommunitiesRequest request,
                                                          int64_t limit) {
  return MergePages(client, &Client::ListCommunities, std::move(request), limit);
}

absl::StatusOr<v1::FindConnectedTrussesResponse> FetchAllPages(
    const Client& client, v1::FindConnectedTrussesRequest request, int64_t limit) {
  return MergePages(client, &Client::FindConnectedTrusses, std::move(request), limit);
}

absl::StatusOr<v1::FindMaxConnectedTrussesResponse> FetchAllPages(
    const Client& client, v1::FindMaxConnectedTrussesRequest request, int64_t limit) {
  return MergePages(client, &Client::FindMaxConnectedTrusses, std::move(request), limit);
}

absl::StatusOr<v1::FindConnectedCoresResponse> FetchAllPages(const Client& client,
                                                             v1::FindConnectedCoresRequest request,
                                                             int64_t limit) {
  return MergePages(client, &Client::FindConnectedCores, std::move(request), limit);
}

absl::Status CompleteSubgraph(const Client& client, const std::string& graph, bool include_edges,
                              v1::Subgraph& subgraph, int64_t max_vertices) {
  const bool wants_all = max_vertices >= subgraph.vertex_count();
  const bool has_enough =
      subgraph.vertices_size() >= std::min(max_vertices, subgraph.vertex_count()) &&
      !(include_edges && wants_all && subgraph.truncated());
  if (has_enough) return absl::OkStatus();

  v1::StreamSubgraphRequest request;
  request.set_graph(graph);
  request.set_subgraph_id(subgraph.id());
  request.set_include_edges(include_edges);

  google::protobuf::RepeatedPtrField<std::string> vertices = subgraph.vertices();
  google::protobuf::RepeatedPtrField<v1::Edge> edges;
  // Views into `vertices`, whose strings never move. Only a part needs all of its names here.
  std::unordered_set<std::string_view> listed(vertices.begin(), vertices.end());
  absl::Status status = client.StreamSubgraph(request, [&](v1::StreamSubgraphResponse& chunk) {
    for (std::string& name : *chunk.mutable_vertices()) {
      if (vertices.size() >= max_vertices || listed.contains(name)) continue;
      vertices.Add(std::move(name));
      if (!wants_all) listed.insert(*vertices.rbegin());
    }
    for (v1::Edge& edge : *chunk.mutable_edges()) {
      if (wants_all || (listed.contains(edge.source()) && listed.contains(edge.target()))) {
        edges.Add(std::move(edge));
      }
    }
  });
  if (!status.ok()) return status;
  subgraph.mutable_vertices()->Swap(&vertices);
  subgraph.mutable_edges()->Swap(&edges);
  subgraph.set_truncated(!wants_all);
  return absl::OkStatus();
}

}  // namespace tightknit
