#include "client/cli/present.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/render/dot.h"
#include "client/render/graphml.h"
#include "client/render/picture.h"
#include "client/render/tables.h"
#include "tightknit/whole_results.h"

namespace tightknit::cli {
namespace {

constexpr int64_t kTableVertices = 100;
constexpr int64_t kBatchTableVertices = 10;
constexpr int64_t kMaxUnaskedItems = 20'000'000;

// Tables and pictures are for reading. The other formats are data, and are whole.
int64_t VertexLimit(const Arguments& args) {
  if (args.summary) return 0;
  if (args.max_vertices) return *args.max_vertices;
  if (args.all) return kNoLimit;
  if (args.format == Format::kSvg) return kPictureVertices;
  if (args.format != Format::kTable || args.command == RunSubgraph) return kNoLimit;
  return args.command == RunBatch ? kBatchTableVertices : kTableVertices;
}

absl::Status Complete(const Arguments& args, const Client& client, const Findings& findings) {
  if (args.summary) return absl::OkStatus();
  SizeGuard guard(args);
  for (const Findings::Entry& entry : findings.entries) {
    if (!entry.subgraph) continue;
    if (absl::Status status = guard.Add(*entry.subgraph); !status.ok()) return status;
  }
  for (const Findings::Entry& entry : findings.entries) {
    if (!entry.subgraph) continue;
    absl::Status status =
        CompleteSubgraph(client, args.graph, WantsEdges(args), *entry.subgraph, VertexLimit(args));
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

void Describe(const v1::Subgraph& subgraph, Group& group) {
  group.id = subgraph.id();
  group.k = subgraph.k();
  group.vertex_count = subgraph.vertex_count();
  if (subgraph.edge_count() > 0) {
    group.edge_count = subgraph.edge_count();
    group.density = subgraph.density();
  }
  if (subgraph.has_diameter()) group.diameter = subgraph.diameter();
  group.vertices.assign(subgraph.vertices().begin(), subgraph.vertices().end());
  group.query_vertices.assign(subgraph.query_vertices().begin(), subgraph.query_vertices().end());
  for (const v1::Edge& edge : subgraph.edges()) {
    group.edges.push_back(
        {edge.source(), edge.target(),
         edge.has_probability() ? std::optional(edge.probability()) : std::nullopt,
         edge.physical()});
  }
}

Answer AnswerOf(const Arguments& args, const Findings& findings) {
  Answer answer{findings.title, findings.notes, Listing::kVertices, findings.measure_names, {}};
  if (args.summary) answer.listing = Listing::kSummary;
  if (args.edges) answer.listing = Listing::kEdges;
  bool is_cut = false;
  for (const Findings::Entry& entry : findings.entries) {
    Group& group = answer.groups.emplace_back();
    group.number = std::ssize(answer.groups);
    group.absence = entry.absence;
    group.measures = entry.measures;
    if (entry.subgraph) Describe(*entry.subgraph, group);
    is_cut |= std::ssize(group.vertices) < group.vertex_count;
  }
  if (is_cut && !args.summary && args.format != Format::kSvg) {
    answer.notes.push_back(absl::StrCat("At most ", VertexLimit(args),
                                        " members of each are listed. --all lists every one."));
  }
  return answer;
}

absl::Status WritePicture(const Arguments& args, const Answer& answer) {
  std::optional<size_t> vertices_per_group;
  if (args.max_vertices || args.all) vertices_per_group = VertexLimit(args);
  const absl::StatusOr<std::string> svg = DrawSvg(ReadablePart(answer, vertices_per_group));
  if (!svg.ok()) return svg.status();
  return WriteOutput(args, [&](std::ostream& out) { out << *svg; });
}

absl::Status WriteAnswer(const Arguments& args, const Answer& answer) {
  if (args.format == Format::kSvg) return WritePicture(args, answer);
  // These formats have no place for words.
  if (args.format == Format::kCsv || args.format == Format::kGraphml) {
    if (answer.groups.empty()) Tell(answer.title);
    for (const std::string& note : answer.notes) Tell(note);
  }
  return WriteOutput(args, [&](std::ostream& out) {
    if (args.format == Format::kTable) WriteTable(answer, out);
    if (args.format == Format::kCsv) WriteCsv(answer, out);
    if (args.format == Format::kGraphml) WriteGraphml(answer, out);
    if (args.format == Format::kDot) WriteDot(answer, out);
  });
}

}  // namespace

void Findings::AddPart(google::protobuf::RepeatedPtrField<v1::Subgraph>& subgraphs, int64_t total) {
  AddAll(subgraphs);
  if (subgraphs.size() < total) {
    notes.push_back(
        absl::StrCat("Only the largest ", subgraphs.size(), " of ", total, " are shown."));
  }
}

bool WantsEdges(const Arguments& args) { return args.edges || args.format > Format::kCsv; }

v1::View ViewFor(const Arguments& args, Origin origin) {
  v1::View view;
  if (const int64_t limit = VertexLimit(args); limit != kNoLimit || origin == Origin::kSearch) {
    view.set_max_vertices(std::min<int64_t>(limit, std::numeric_limits<int32_t>::max()));
  }
  view.set_summary_only(args.summary);
  view.set_include_edges(WantsEdges(args));
  view.set_include_diameter(args.diameter);
  return view;
}

int64_t SubgraphLimit(const Arguments& args) {
  const int64_t limit = args.limit ? *args.limit : kNoLimit;
  return args.format == Format::kSvg ? std::min<int64_t>(limit, kColourCount) : limit;
}

absl::Status SizeGuard::Add(const v1::Subgraph& subgraph) {
  if (args_.all || VertexLimit(args_) != kNoLimit) return absl::OkStatus();
  total_ += subgraph.vertex_count() + (WantsEdges(args_) ? subgraph.edge_count() : 0);
  if (total_ <= kMaxUnaskedItems) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the whole answer has more than ", kMaxUnaskedItems,
                   " vertices and edges; add --summary or --max-vertices N for less, or --all to "
                   "fetch it anyway"));
}

absl::Status Present(const Arguments& args, const Client& client, const Findings& findings,
                     const google::protobuf::Message& reply,
                     google::protobuf::RepeatedPtrField<std::string>& warnings) {
  if (absl::Status status = Complete(args, client, findings); !status.ok()) return status;
  // A warning that points to StreamSubgraph has just been acted on.
  if (VertexLimit(args) == kNoLimit || !WantsEdges(args)) {
    const auto is_met = [](const std::string& text) {
      return absl::StrContains(text, "StreamSubgraph");
    };
    warnings.erase(std::remove_if(warnings.begin(), warnings.end(), is_met), warnings.end());
  }
  if (args.format == Format::kJson) return WriteJson(args, reply);
  for (const std::string& warning : warnings) Tell("warning: " + warning);
  return WriteAnswer(args, AnswerOf(args, findings));
}

}  // namespace tightknit::cli
