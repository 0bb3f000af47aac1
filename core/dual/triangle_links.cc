#include "core/dual/triangle_links.h"

#include <algorithm>
#include <utility>

#include "core/dual/truss_forest.h"

namespace tightknit {

TriangleLinks::TriangleLinks(std::span<const Level> ranks)
    : ranks_(ranks), links_(ranks.size(), 0) {}

void TriangleLinks::AddFan(std::span<const Level> levels, EdgeId edge,
                           std::span<const Wing> wings) {
  for (const Wing& wing : wings) {
    __builtin_prefetch(&links_[wing.second]);
    __builtin_prefetch(&levels[wing.second]);
  }
  const Level edge_level = levels[edge];
  Link link = Load(edge);
  for (const auto [first, second] : wings) {
    const Level level = std::min({edge_level, levels[first], levels[second]});
    const Link first_link = Load(first);
    const Link second_link = Load(second);
    // Most triangles join what is joined already, and then under one parent.
    const bool siblings = ParentOf((link ^ first_link) | (link ^ second_link)) == 0;
    if (siblings && LevelOf(std::min({link, first_link, second_link})) >= level) continue;
    if (level < kLowestTrussK) continue;
    const EdgeId top = Find(edge, level);
    if (Find(first, level) != top) Unite(top, first, level);
    if (Find(second, level) != top) Unite(top, second, level);
    link = Load(edge);
  }
}

void TriangleLinks::Unite(EdgeId first, EdgeId second, Level level) {
  while (level > 0) {
    Top low = Climb(first, level);
    Top high = Climb(second, level);
    if (low.edge == high.edge) return;
    if (std::pair(ranks_[low.edge], low.edge) > std::pair(ranks_[high.edge], high.edge)) {
      std::swap(low, high);
    }
    if (!Replace(low.edge, low.link, MakeLink(level, high.edge))) continue;
    // The weaker link that this one displaced must still hold.
    first = high.edge;
    second = ParentOf(low.link);
    level = LevelOf(low.link);
  }
}

}  // namespace tightknit
