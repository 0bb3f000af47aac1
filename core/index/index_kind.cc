#include "core/index/index_kind.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "core/base/text.h"

namespace tightknit {

std::string_view IndexName(IndexKind kind) {
  constexpr std::array<std::string_view, kIndexKinds.size()> kNames = {"neighborhood-core", "core",
                                                                       "truss", "connected-truss"};
  return kNames[static_cast<size_t>(kind)];
}

IndexSet IndexSet::All() {
  IndexSet all;
  all.members_.set();
  return all;
}

absl::StatusOr<IndexSet> IndexSet::Parse(std::span<const std::string> names) {
  if (names.size() == 1 && names[0] == "none") return IndexSet();
  if (names.size() == 1 && names[0] == "all") return All();
  IndexSet set;
  for (const std::string& name : names) {
    const auto* kind = std::ranges::find(kIndexKinds, name, IndexName);
    if (kind == kIndexKinds.end()) {
      return absl::InvalidArgumentError(
          absl::StrFormat("%s is not an index; list some of %s, or give none or all alone",
                          Quote(name), All().ToString()));
    }
    set.Add(*kind);
  }
  return set;
}

std::string IndexSet::ToString() const {
  std::string text;
  for (const IndexKind kind : kIndexKinds) {
    if (Has(kind)) text.append(text.empty() ? "" : ",").append(IndexName(kind));
  }
  return text.empty() ? "none" : text;
}

}  // namespace tightknit
