// The handlers of QueryService. query.proto says what each answers, and query.h how they are run.
#pragma once

#include "absl/status/status.h"
#include "server/rpc/query.h"
#include "tightknit/v1/query.pb.h"

namespace tightknit::server::handlers {

// graph_handlers.cc
absl::Status ListGraphs(const v1::ListGraphsRequest& request, Query& query,
                        v1::ListGraphsResponse& response);
absl::Status GetGraph(const v1::GetGraphRequest& request, Query& query,
                      v1::GetGraphResponse& response);

// community_handlers.cc
absl::Status FindCommunity(const v1::FindCommunityRequest& request, Query& query,
                           v1::FindCommunityResponse& response);
absl::Status BatchFindCommunity(const v1::BatchFindCommunityRequest& request, Query& query,
                                v1::BatchFindCommunityResponse& response);
absl::Status FindCommunities(const v1::FindCommunitiesRequest& request, Query& query,
                             v1::FindCommunitiesResponse& response);
absl::Status ListCommunities(const v1::ListCommunitiesRequest& request, Query& query,
                             v1::ListCommunitiesResponse& response);

// dual_handlers.cc
absl::Status FindConnectedTrusses(const v1::FindConnectedTrussesRequest& request, Query& query,
                                  v1::FindConnectedTrussesResponse& response);
absl::Status FindMaxConnectedTrusses(const v1::FindMaxConnectedTrussesRequest& request,
                                     Query& query, v1::FindMaxConnectedTrussesResponse& response);
absl::Status FindConnectedCores(const v1::FindConnectedCoresRequest& request, Query& query,
                                v1::FindConnectedCoresResponse& response);

// dense_handlers.cc
absl::Status FindTopDenseSubgraphs(const v1::FindTopDenseSubgraphsRequest& request, Query& query,
                                   v1::FindTopDenseSubgraphsResponse& response);
absl::Status FindCliqueDensest(const v1::FindCliqueDensestRequest& request, Query& query,
                               v1::FindCliqueDensestResponse& response);

// stream_handler.cc. Goes on writing to the query's call after it returns.
absl::Status StreamSubgraph(const v1::StreamSubgraphRequest& request, Query& query);

}  // namespace tightknit::server::handlers
