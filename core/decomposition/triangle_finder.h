// Intersects two of the live lists.
#pragma once

#include <cstdint>

#include "core/base/buffer.h"
#include "core/decomposition/live_lists.h"
#include "core/graph/graph.h"

namespace tightknit {

// The two other edges of a triangle.
struct Sides {
  EdgeId first;
  EdgeId second;
};

// One list is spread out by vertex and the other is scanned against it, without branches. The
// spread list is kept for the next call, which often needs it again. One for each thread.
class alignas(64) TriangleFinder {
 public:
  explicit TriangleFinder(VertexId vertex_count) : stamps_(vertex_count, 0) {}

  // Writes the edges to each vertex that both lists hold, and returns how many pairs. `out` has
  // room for one more than `shorter`.
  uint32_t Intersect(const LiveLists& lists, LiveLists::Range shorter, LiveLists::Range longer,
                     Sides* out);

 private:
  struct Match {
    uint32_t stamp;
    EdgeId edge;
  };

  void Spread(const LiveLists& lists, LiveLists::Range range);
  uint32_t Scan(const LiveLists& lists, LiveLists::Range range, Sides* out);

  Buffer<uint32_t> stamps_;
  Buffer<Match> matches_;
  uint32_t first_stamp_ = 1;
  LiveLists::Range spread_ = {0, 0};
};

}  // namespace tightknit
