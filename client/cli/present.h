// From a reply to output: how much to ask for, fetching what was cut, and choosing the renderer.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/cli/arguments.h"
#include "client/render/answer.h"
#include "tightknit/client.h"

namespace tightknit::cli {

// What a command found, in terms of its reply.
struct Findings {
  struct Entry {
    // Null for a query of a batch that has no community; `absence` then says why.
    v1::Subgraph* subgraph = nullptr;
    std::vector<Measure> measures = {};
    std::string absence = {};
  };

  void AddAll(google::protobuf::RepeatedPtrField<v1::Subgraph>& subgraphs) {
    for (v1::Subgraph& subgraph : subgraphs) entries.push_back({&subgraph});
  }
  // With a note if the list holds fewer than `total`.
  void AddPart(google::protobuf::RepeatedPtrField<v1::Subgraph>& subgraphs, int64_t total);

  std::string title;
  std::vector<std::string> notes;
  std::vector<std::string> measure_names;
  std::vector<Entry> entries;
};

// The id of a search's result may expire, so a search asks for all that one reply can hold.
enum class Origin { kIndex, kSearch };
v1::View ViewFor(const Arguments& args, Origin origin);
bool WantsEdges(const Arguments& args);

// How many subgraphs of a paged list to fetch.
int64_t SubgraphLimit(const Arguments& args);

// Refuses to fetch more than anyone is likely to have meant, unless --all or --max-vertices says
// so.
class SizeGuard {
 public:
  explicit SizeGuard(const Arguments& args) : args_(args) {}
  absl::Status Add(const v1::Subgraph& subgraph);

 private:
  const Arguments& args_;
  int64_t total_ = 0;
};

// Completes the subgraphs of `findings`, which point into `reply`, and writes the answer.
absl::Status Present(const Arguments& args, const Client& client, const Findings& findings,
                     const google::protobuf::Message& reply,
                     google::protobuf::RepeatedPtrField<std::string>& warnings);

template <typename Reply>
absl::Status Present(const Arguments& args, const Client& client, const Findings& findings,
                     Reply& reply) {
  return Present(args, client, findings, reply, *reply.mutable_warnings());
}

}  // namespace tightknit::cli
