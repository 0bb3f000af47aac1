// "Did you mean": finds the vertex whose name differs only by case or spaces.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "core/graph/vertex_names.h"

namespace tightknit::server {

// Thread-safe. The first suggestion reads every name; later ones take logarithmic time.
class NameSuggester {
 public:
  explicit NameSuggester(VertexNames names) : names_(std::move(names)) {}

  bool IsQuick() const { return built_ || names_.size() < 1000; }
  // `name` is valid UTF-8.
  std::optional<VertexId> Suggest(std::string_view name) const;

 private:
  void Build() const;

  const VertexNames names_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> built_ = false;
  // The vertices whose names have capitals or spaces, by a hash of the name without them.
  mutable std::vector<std::pair<uint32_t, VertexId>> by_folded_hash_;
};

}  // namespace tightknit::server
