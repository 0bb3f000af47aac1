// Plain loops that stop when a context says so.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/base/context.h"
#include "core/graph/graph.h"

namespace tightknit {

// Calls `body(i)` for each i below `count` in turn, and checks the context every `stride` calls.
template <typename Body>
absl::Status ForEachIndex(const Context& context, size_t count, Body&& body,
                          size_t stride = size_t{1} << 15) {
  for (size_t first = 0; first < count; first += stride) {
    if (context.ShouldStop()) return context.Check();
    for (size_t i = first, last = std::min(count, first + stride); i < last; ++i) body(i);
  }
  return absl::OkStatus();
}

// The same for a body that walks a vertex's edges.
template <typename Body>
absl::Status ForEachVertex(const Context& context, VertexId count, Body&& body) {
  return ForEachIndex(
      context, count, [&](size_t vertex) { body(static_cast<VertexId>(vertex)); }, 256);
}

}  // namespace tightknit
