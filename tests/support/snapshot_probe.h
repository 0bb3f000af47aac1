// What the snapshot tests and the fuzz target do to a file's bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/snapshot/snapshot.h"

namespace tightknit {

// Gives changed bytes a right length field and checksum, so that the reader must look deeper.
std::string ResealSnapshot(std::string bytes);

absl::StatusOr<Snapshot> ParseSnapshotBytes(std::string_view bytes);

// Runs every kind of look-up, and the searches that trust stored arrays, on a small graph. Returns
// a hash of the answers.
uint64_t QueryEverything(const IndexedGraph& graph);

}  // namespace tightknit
