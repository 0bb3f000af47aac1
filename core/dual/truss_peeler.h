// Keeps edge levels true to their triangles while edges are taken away, from low k to high.
//
// At the start, an edge of level t lies in t - 2 triangles of level t or more. So an edge that
// lives out its level costs nothing: only edges that die early have their triangles listed, and
// only edges that lose triangles that way are ever counted again.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/dual/edge_fans.h"

namespace tightknit {

class TrussPeeler {
 public:
  // An edge that dies at k gets level k - 1 in `levels`, or 0 if k is `lowest_k`. `fans` reads the
  // same levels, and has been restarted.
  TrussPeeler(EdgeFans& fans, std::span<Level> levels, Level lowest_k, const Context& context);

  // For levels that are only hoped for: `supports` has each edge's number of triangles, and all
  // live edges have the same level. Call it first.
  void SetSupports(std::span<const uint32_t> supports);

  // Moves on to the next k, the first time `lowest_k`, and removes what lacks triangles there.
  absl::Status Advance(Level k);
  // Removes distinct live edges, and all that then lack triangles.
  absl::Status Remove(std::vector<EdgeId> edges);
  // The edges removed since the last call.
  std::vector<EdgeId> TakeRemoved() { return std::exchange(removed_, {}); }

 private:
  // The edge lies in `triangles` or more live triangles of level `basis` or more.
  struct Promise {
    Level level;
    Level basis;
    int32_t triangles;
  };
  struct alignas(64) Scratch {
    std::vector<EdgeId> found;
    std::vector<uint32_t> histogram;
  };

  absl::Status FindDue();
  absl::Status Settle();
  absl::Status FindFailing();
  bool Recount(EdgeId edge, std::span<const Wing> wings, std::vector<uint32_t>& histogram);
  absl::Status RemoveFailing();
  void BreakTriangles(EdgeId edge, std::span<const Wing> wings, std::vector<EdgeId>& due);
  void Gather(std::vector<EdgeId>& edges);

  EdgeFans& fans_;
  std::span<Level> levels_;
  const Level lowest_k_;
  const Context& context_;
  Level k_ = 0;
  Buffer<Promise> promises_;
  // Whether the promise is an exact count.
  Buffer<uint8_t> counted_;
  // By block of edges: a level through which every promise in it holds, or its edge is gone.
  Buffer<Level> safe_through_;
  std::vector<EdgeId> due_;
  std::vector<EdgeId> failing_;
  std::vector<EdgeId> removed_;
  std::vector<Scratch> scratches_;
};

}  // namespace tightknit
