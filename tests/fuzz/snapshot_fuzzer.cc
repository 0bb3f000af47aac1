// Any bytes are refused as a snapshot, or give a graph that is safe to query.
#include <cstddef>
#include <cstdint>
#include <string>

#include "tests/support/snapshot_probe.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(data, data + size);
  tightknit::ParseSnapshotBytes(bytes).IgnoreError();
  // Hardly any changed input would get past the checksum by itself.
  const auto snapshot = tightknit::ParseSnapshotBytes(tightknit::ResealSnapshot(bytes));
  if (snapshot.ok()) tightknit::QueryEverything(snapshot->graph);
  return 0;
}
