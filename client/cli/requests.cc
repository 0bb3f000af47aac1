#include "client/cli/requests.h"

#include <unistd.h>

#include "absl/strings/str_cat.h"
#include "client/cli/output.h"

namespace tightknit::cli {
namespace {

template <typename Parsed>
absl::StatusOr<Parsed> ParseFile(const std::string& path, const std::string& separator,
                                 absl::StatusOr<Parsed> (*parse)(std::string_view,
                                                                 std::string_view)) {
  if (path == "-" && isatty(STDIN_FILENO)) Tell("type the vertices, and end with Ctrl-D");
  const absl::StatusOr<std::string> text = ReadInput(path);
  if (!text.ok()) return text.status();
  absl::StatusOr<Parsed> parsed = parse(*text, separator);
  if (parsed.ok()) return parsed;
  return absl::InvalidArgumentError(
      absl::StrCat(path == "-" ? "standard input" : path, ": ", parsed.status().message()));
}

}  // namespace

absl::Status AddVertices(const Arguments& args,
                         google::protobuf::RepeatedPtrField<std::string>& vertices) {
  const bool is_piped = args.vertex_file.empty() && args.operands == QuerySet{"-"};
  if (!is_piped) vertices.Add(args.operands.begin(), args.operands.end());
  if (!is_piped && args.vertex_file.empty()) return absl::OkStatus();
  const absl::StatusOr<QuerySet> names =
      ParseFile(is_piped ? "-" : args.vertex_file, args.separator, ParseQuerySet);
  if (names.ok()) vertices.Add(names->begin(), names->end());
  return names.status();
}

absl::StatusOr<std::vector<QuerySet>> ReadQuerySets(const Arguments& args) {
  if (!args.operands.empty() && !args.vertex_file.empty()) {
    return absl::InvalidArgumentError("give one file, with --file or without");
  }
  const std::string& path = args.operands.empty() ? args.vertex_file : args.operands[0];
  return ParseFile(path.empty() ? "-" : path, args.separator, ParseQuerySets);
}

}  // namespace tightknit::cli
