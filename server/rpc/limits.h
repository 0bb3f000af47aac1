// The limits on requests and replies. docs/api.md states them.
#pragma once

#include <cstddef>

#include "server/system/resources.h"

namespace tightknit::server {

// The default limit of gRPC clients.
inline constexpr size_t kMaxReplyBytes = 4 * kMegabyte;
// A reply may repeat its request's vertices, and still needs room for its summaries.
inline constexpr size_t kMaxRequestBytes = 3 * kMegabyte;
inline constexpr int kMaxQueryVertices = 100'000;
// In a batch or on a page. That many summaries or errors always fit in a reply.
inline constexpr int kMaxSubgraphsInReply = 10'000;

inline constexpr int kDefaultMaxVertices = 1000;
inline constexpr int kDefaultPageSize = 100;

}  // namespace tightknit::server
