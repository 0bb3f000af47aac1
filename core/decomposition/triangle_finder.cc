#include "core/decomposition/triangle_finder.h"

#include <algorithm>
#include <span>

namespace tightknit {
namespace {

// Past this ratio of lengths, binary searches beat spreading the longer list.
constexpr uint64_t kSearchFactor = 8;

uint32_t Search(const LiveLists& lists, LiveLists::Range shorter, LiveLists::Range longer,
                Sides* out) {
  const VertexId* haystack = lists.neighbors(longer);
  const VertexId* needles = lists.neighbors(shorter);
  uint32_t count = 0;
  for (uint32_t i = 0; i < shorter.size; ++i) {
    uint32_t place = 0;
    for (uint32_t span = longer.size; span > 1; span -= span / 2) {
      place += haystack[place + span / 2] <= needles[i] ? span / 2 : 0;
    }
    out[count] = {lists.edges(longer)[place], lists.edges(shorter)[i]};
    count += haystack[place] == needles[i] ? 1 : 0;
  }
  return count;
}

}  // namespace

uint32_t TriangleFinder::Intersect(const LiveLists& lists, LiveLists::Range shorter,
                                   LiveLists::Range longer, Sides* out) {
  if (spread_ == longer) return Scan(lists, shorter, out);
  if (spread_ == shorter && longer.size < 2 * shorter.size) return Scan(lists, longer, out);
  if (longer.size > kSearchFactor * shorter.size) return Search(lists, shorter, longer, out);
  Spread(lists, longer);
  return Scan(lists, shorter, out);
}

// Stamps only grow, so those of earlier lists need no clearing.
void TriangleFinder::Spread(const LiveLists& lists, LiveLists::Range range) {
  first_stamp_ += spread_.size;
  if (first_stamp_ > INT32_MAX) {
    std::ranges::fill(stamps_, 0);
    first_stamp_ = 1;
  }
  spread_ = range;
  uint32_t* stamps = stamps_.data();
  uint32_t stamp = first_stamp_;
  for (const VertexId neighbor : std::span(lists.neighbors(range), range.size)) {
    stamps[neighbor] = stamp++;
  }
}

uint32_t TriangleFinder::Scan(const LiveLists& lists, LiveLists::Range range, Sides* out) {
  if (matches_.size() <= range.size) matches_.resize(2 * size_t{range.size});
  Match* matches = matches_.data();
  const VertexId* neighbors = lists.neighbors(range);
  const EdgeId* edges = lists.edges(range);
  const uint32_t* stamps = stamps_.data();
  const uint32_t first_stamp = first_stamp_;
  size_t count = 0;
  for (size_t i = 0; i < range.size; ++i) {
    const uint32_t stamp = stamps[neighbors[i]];
    matches[count].stamp = stamp;
    matches[count].edge = edges[i];
    count += stamp >= first_stamp ? 1 : 0;
  }
  const EdgeId* spread_edges = lists.edges(spread_);
  for (size_t i = 0; i < count; ++i)
    out[i] = {spread_edges[matches[i].stamp - first_stamp], matches[i].edge};
  return count;
}

}  // namespace tightknit
