// Which edges are triangle-connected, at every level at once.
//
// A union-find whose links carry a level: the sets at level k are the trees that the links of level
// k or more form. Triangles may come in any order and from any thread, so one pass over them does
// the work of all levels, in 8 bytes an edge.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

#include "core/base/buffer.h"
#include "core/dual/triangle_fans.h"
#include "core/graph/graph.h"

namespace tightknit {

class TriangleLinks {
 public:
  // Each set is named by its edge of the highest (rank, id). With truss numbers as ranks, a set
  // keeps its name while it grows, and paths stay short. `ranks` must outlive this.
  explicit TriangleLinks(std::span<const Level> ranks);

  // Joins the edges of each triangle at the lowest of their levels, if that is 3 or more.
  void AddFan(std::span<const Level> levels, EdgeId edge, std::span<const Wing> wings);

  // The name of the set that has `edge` at `level`, which is above 0.
  EdgeId Find(EdgeId edge, Level level) { return Climb(edge, level).edge; }

  // The highest level at which the edge does not name its set; 0 if it always does.
  Level LinkLevel(EdgeId edge) const { return LevelOf(links_[edge]); }
  // Makes the edge's link hold up to `level` only. No other call may run on the same edge.
  void Weaken(EdgeId edge, Level level) { links_[edge] = MakeLink(level, ParentOf(links_[edge])); }

 private:
  using Link = uint64_t;
  struct Top {
    EdgeId edge;
    Link link;
  };

  static Link MakeLink(Level level, EdgeId parent) { return Link{level} << 32 | parent; }
  static Level LevelOf(Link link) { return static_cast<Level>(link >> 32); }
  static EdgeId ParentOf(Link link) { return static_cast<EdgeId>(link); }

  Link Load(EdgeId edge) { return std::atomic_ref(links_[edge]).load(std::memory_order_relaxed); }
  bool Replace(EdgeId edge, Link expected, Link link) {
    return std::atomic_ref(links_[edge])
        .compare_exchange_strong(expected, link, std::memory_order_relaxed);
  }

  Top Climb(EdgeId edge, Level level) {
    Link link = Load(edge);
    while (LevelOf(link) >= level) {
      const Link above = Load(ParentOf(link));
      if (LevelOf(above) >= LevelOf(link)) {
        Replace(edge, link, MakeLink(LevelOf(link), ParentOf(above)));
      }
      edge = ParentOf(link);
      link = above;
    }
    return {edge, link};
  }
  void Unite(EdgeId first, EdgeId second, Level level);

  std::span<const Level> ranks_;
  Buffer<Link> links_;
};

}  // namespace tightknit
