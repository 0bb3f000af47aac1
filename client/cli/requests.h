// The parts that several commands' requests share.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "client/cli/arguments.h"
#include "client/cli/present.h"
#include "client/cli/query_sets.h"

namespace tightknit::cli {

inline constexpr int32_t kPageSize = 1000;

template <typename Request>
Request NewRequest(const Arguments& args, Origin origin) {
  Request request;
  request.set_graph(args.graph);
  *request.mutable_view() = ViewFor(args, origin);
  if constexpr (requires { request.page_size(); }) {
    request.set_page_size(std::min<int64_t>(kPageSize, SubgraphLimit(args)));
  }
  return request;
}

// The value named `prefix` + `choice`, such as "MODEL_" + "neighborhood-core"; else the default.
template <typename Enum>
Enum EnumValue(const std::string& prefix, const std::string& choice) {
  const auto* value = google::protobuf::GetEnumDescriptor<Enum>()->FindValueByName(
      prefix + absl::AsciiStrToUpper(absl::StrReplaceAll(choice, {{"-", "_"}})));
  return static_cast<Enum>(value ? value->number() : 0);
}

// Adds the operands, and the vertices of --file. A lone "-" stands for --file -.
absl::Status AddVertices(const Arguments& args,
                         google::protobuf::RepeatedPtrField<std::string>& vertices);

// The lines of a batch.
absl::StatusOr<std::vector<QuerySet>> ReadQuerySets(const Arguments& args);

}  // namespace tightknit::cli
