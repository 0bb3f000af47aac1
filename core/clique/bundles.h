// A summary of all cliques that takes the room of the edges, and is made finer only where needed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <limits>
#include <mutex>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/buffer.h"
#include "core/clique/search.h"

namespace tightknit::clique {

// For each vertex, whether it is in a set.
using Membership = Buffer<uint8_t>;

// The cliques that consist of all the held vertices and some of the members. Only their number is
// kept, and how many of them each member lies in.
struct Bundle {
  uint64_t cliques;
  uint32_t held_count;
  uint32_t member_count;
  // The held vertices, then the members in rising order.
  VertexId* vertices;
  // Null if one vertex is missing: then each member makes one clique.
  uint64_t* counts;

  std::span<const VertexId> held() const { return {vertices, held_count}; }
  std::span<VertexId> members() const { return {vertices + held_count, member_count}; }
  uint64_t CountAt(size_t member) const { return counts == nullptr ? 1 : counts[member]; }
};

// Every clique of a vertex set, each in exactly one bundle.
class Bundles {
 public:
  explicit Bundles(Search& search) : search_(search), lease_(search.context()) {}

  // Makes one bundle for each root, of the cliques whose other vertices have a higher `rank`, and
  // notes their number in `cliques_at` unless it is zero.
  absl::Status AddRoots(std::span<const VertexId> roots, std::span<const uint32_t> rank,
                        std::span<uint64_t> cliques_at);

  // Splits the bundles that have cliques both inside and outside `set`, so that the summary is
  // exact for it, and returns the number of cliques inside.
  absl::StatusOr<Wide> SplitAlong(const Membership& set);

  // Forgets the cliques that are not inside `set`, along which the bundles have been split.
  absl::Status KeepOnly(const Membership& set);

  // In no particular order. Some may have no cliques.
  const std::deque<Bundle>& all() const { return bundles_; }

  // How many vertices the bundles have listed so far. Past the limit, adding one fails with
  // RESOURCE_EXHAUSTED.
  size_t entries() const { return entries_; }
  void LimitEntries(size_t limit) { entry_limit_ = limit; }

 private:
  // Hands out arrays that never move.
  template <typename T>
  struct Pages {
    std::vector<Buffer<T>> pages;
    size_t used = 0;
  };
  template <typename T>
  absl::StatusOr<T*> Allocate(Pages<T>& pages, size_t count);

  // Thread-safe. Leaves out the members that lie in no clique.
  absl::Status Add(std::span<const VertexId> held, uint64_t cliques,
                   std::span<const VertexId> members, std::span<const uint64_t> counts);
  absl::Status Split(int worker, Bundle& bundle, const Membership& set);

  Search& search_;
  std::mutex mutex_;
  MemoryLease lease_;
  std::deque<Bundle> bundles_;
  Pages<VertexId> vertex_pages_;
  Pages<uint64_t> count_pages_;
  size_t entries_ = 0;
  size_t entry_limit_ = std::numeric_limits<size_t>::max();
};

}  // namespace tightknit::clique
