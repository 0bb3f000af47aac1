// The indexes that can be built, and their names.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace tightknit {

// Snapshots store these numbers. The first three are the community models.
enum class IndexKind { kNeighborhoodCore = 0, kCore = 1, kTruss = 2, kConnectedTruss = 3 };

inline constexpr std::array kIndexKinds = {IndexKind::kNeighborhoodCore, IndexKind::kCore,
                                           IndexKind::kTruss, IndexKind::kConnectedTruss};
inline constexpr std::array kCommunityModels = {IndexKind::kNeighborhoodCore, IndexKind::kCore,
                                                IndexKind::kTruss};

// "neighborhood-core", "core", "truss" or "connected-truss".
std::string_view IndexName(IndexKind kind);

class IndexSet {
 public:
  static IndexSet All();
  // From index names, or the one name "none" or "all". INVALID_ARGUMENT lists the known names.
  static absl::StatusOr<IndexSet> Parse(std::span<const std::string> names);

  void Add(IndexKind kind) { members_.set(static_cast<size_t>(kind)); }
  bool Has(IndexKind kind) const { return members_.test(static_cast<size_t>(kind)); }
  // The names joined by commas, or "none".
  std::string ToString() const;

  bool operator==(const IndexSet&) const = default;

 private:
  std::bitset<kIndexKinds.size()> members_;
};

}  // namespace tightknit
