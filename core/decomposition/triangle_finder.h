// Finds the triangles on one edge of the live lists.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

#include "core/base/buffer.h"
#include "core/decomposition/live_lists.h"
#include "core/graph/graph.h"

namespace tightknit {

// One end's list is spread out by vertex and the other's is scanned against it, without branches.
// The spread list is kept for the next edge, which often shares that end. One for each thread.
class alignas(64) TriangleFinder {
 public:
  explicit TriangleFinder(VertexId vertex_count) : stamps_(vertex_count, 0) {}

  // Calls `visit(first, second)` with the other two edges of each listed triangle.
  template <typename Visitor>
  void ForEachTriangle(const LiveLists& lists, Edge ends, Visitor&& visit) {
    const LiveLists::List* shorter = &lists[ends.source];
    const LiveLists::List* longer = &lists[ends.target];
    if (shorter->size > longer->size) std::swap(shorter, longer);
    if (matches_.size() <= shorter->size) matches_.resize(2 * size_t{shorter->size} + 1);

    size_t count = 0;
    if (IsSpread(*longer)) {
      count = Scan(lists, *shorter);
    } else if (longer->size > kSearchFactor * shorter->size) {
      count = Search(lists, *longer, *shorter);
    } else if (IsSpread(*shorter) && longer->size < 2 * shorter->size) {
      std::swap(shorter, longer);
      count = Scan(lists, *shorter);
    } else {
      Spread(lists, *longer);
      count = Scan(lists, *shorter);
    }
    const EdgeId* spread_edges = lists.edges(*longer);
    const EdgeId* scanned_edges = lists.edges(*shorter);
    for (const Match match : std::span(matches_).first(count)) {
      visit(spread_edges[match.spread_place], scanned_edges[match.scanned_place]);
    }
  }

 private:
  struct Match {
    uint32_t spread_place;
    uint32_t scanned_place;
  };

  // Past this ratio of lengths, binary searches beat spreading the longer list.
  static constexpr uint64_t kSearchFactor = 24;

  // Compaction changes a list's size.
  bool IsSpread(const LiveLists::List& list) const {
    return list.first_slot == spread_slot_ && list.size == spread_size_;
  }

  // Stamps only grow, so those of earlier lists need no clearing.
  void Spread(const LiveLists& lists, const LiveLists::List& list) {
    first_stamp_ += spread_size_;
    if (first_stamp_ > INT32_MAX) {
      std::ranges::fill(stamps_, 0);
      first_stamp_ = 1;
    }
    spread_slot_ = list.first_slot;
    spread_size_ = list.size;
    uint32_t* stamps = stamps_.data();
    uint32_t stamp = first_stamp_;
#pragma GCC unroll 4
    for (const VertexId neighbor : std::span(lists.neighbors(list), list.size)) {
      stamps[neighbor] = stamp++;
    }
  }

  size_t Scan(const LiveLists& lists, const LiveLists::List& list) {
    const VertexId* neighbors = lists.neighbors(list);
    const uint32_t* stamps = stamps_.data();
    const uint32_t first_stamp = first_stamp_;
    Match* matches = matches_.data();
    size_t count = 0;
    for (uint32_t i = 0, size = list.size; i < size; ++i) {
      const uint32_t stamp = stamps[neighbors[i]];
      matches[count] = {stamp - first_stamp, i};
      count += stamp >= first_stamp ? 1 : 0;
    }
    return count;
  }

  size_t Search(const LiveLists& lists, const LiveLists::List& longer,
                const LiveLists::List& shorter) {
    const VertexId* haystack = lists.neighbors(longer);
    const VertexId* needles = lists.neighbors(shorter);
    Match* matches = matches_.data();
    size_t count = 0;
    for (uint32_t i = 0, size = shorter.size; i < size; ++i) {
      uint32_t place = 0;
      for (uint32_t span = longer.size; span > 1; span -= span / 2) {
        place += haystack[place + span / 2] <= needles[i] ? span / 2 : 0;
      }
      matches[count] = {place, i};
      count += haystack[place] == needles[i] ? 1 : 0;
    }
    return count;
  }

  Buffer<uint32_t> stamps_;
  Buffer<Match> matches_;
  uint32_t first_stamp_ = 1;
  uint32_t spread_slot_ = 0;
  uint32_t spread_size_ = 0;
};

}  // namespace tightknit
