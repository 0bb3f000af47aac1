// The snapshots in --cache-dir: one file for each graph name.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/index/indexed_graph.h"
#include "server/catalog/graph_spec.h"

namespace tightknit::server {

// The cache's place for one graph as its files are now.
class CacheSlot {
 public:
  // Reads the files. Fails if they cannot be read twice, or at all.
  static absl::StatusOr<CacheSlot> For(const std::filesystem::path& cache_dir,
                                       const GraphSpec& spec, const NetworkSource& source,
                                       const Context& context);

  // None, with the reason in the log, unless a whole snapshot of the same source is there.
  std::optional<IndexedGraph> Open(Context& context) const;
  absl::Status Save(const IndexedGraph& graph, const Context& context) const;

 private:
  std::string name_;
  std::filesystem::path path_;
  std::string fingerprint_;
};

// Whether the user gave a snapshot, perhaps a damaged one, as a graph's path.
bool NamesSnapshot(const std::filesystem::path& path);

// The snapshot at `source.path` with just `indexes`. Those that it lacks are built.
absl::StatusOr<IndexedGraph> OpenGivenSnapshot(const NetworkSource& source, IndexSet indexes,
                                               Context& context);

}  // namespace tightknit::server
