// Answers that take more than one reply: all pages of a list, and all of a cut subgraph.
#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "tightknit/client.h"

namespace tightknit {

inline constexpr int64_t kNoLimit = std::numeric_limits<int64_t>::max();

// All pages merged into one reply, with at most `limit` subgraphs and no `next_page_token`.
absl::StatusOr<v1::FindCommunitiesResponse> FetchAllPages(const Client& client,
                                                          v1::FindCommunitiesRequest request,
                                                          int64_t limit = kNoLimit);
absl::StatusOr<v1::ListCommunitiesResponse> FetchAllPages(const Client& client,
                                                          v1::ListCommunitiesRequest request,
                                                          int64_t limit = kNoLimit);
absl::StatusOr<v1::FindConnectedTrussesResponse> FetchAllPages(
    const Client& client, v1::FindConnectedTrussesRequest request, int64_t limit = kNoLimit);
absl::StatusOr<v1::FindMaxConnectedTrussesResponse> FetchAllPages(
    const Client& client, v1::FindMaxConnectedTrussesRequest request, int64_t limit = kNoLimit);
absl::StatusOr<v1::FindConnectedCoresResponse> FetchAllPages(const Client& client,
                                                             v1::FindConnectedCoresRequest request,
                                                             int64_t limit = kNoLimit);

// Streams what a reply left out of `subgraph`, up to `max_vertices` and the edges among them. The
// vertices already listed stay in front. After a failure, `subgraph` is as it was.
absl::Status CompleteSubgraph(const Client& client, const std::string& graph, bool include_edges,
                              v1::Subgraph& subgraph, int64_t max_vertices = kNoLimit);

}  // namespace tightknit
