#include "client/render/picture.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>
#include <sstream>
#include <unordered_map>
#include <unordered_set>

#include "absl/strings/str_cat.h"
#include "client/render/dot.h"
#include "client/render/merged_graph.h"

namespace tightknit::cli {
namespace {

constexpr size_t kMaxLabelCharacters = 28;
// The layout takes quadratic time and memory.
constexpr size_t kMaxDrawnVertices = 2000;

using Names = std::vector<std::string_view>;

// Up to `count` of the group's vertices, breadth first from its query vertices, so that any prefix
// hangs together.
Names NearestFirst(const Group& group, size_t count) {
  std::unordered_map<std::string_view, Names> neighbours;
  for (const Link& edge : group.edges) {
    neighbours[edge.source].push_back(edge.target);
    neighbours[edge.target].push_back(edge.source);
  }
  Names order;
  std::unordered_set<std::string_view> seen;
  const auto visit = [&](std::string_view name) {
    if (order.size() < count && seen.insert(name).second) order.push_back(name);
  };
  for (const std::string_view name : group.query_vertices) visit(name);
  size_t next = 0;
  for (const std::string_view start : group.vertices) {
    for (; next < order.size(); ++next) {
      for (const std::string_view name : neighbours[order[next]]) visit(name);
    }
    visit(start);
  }
  return order;
}

void KeepVertices(Names kept, Group& group) {
  const std::unordered_set is_kept(kept.begin(), kept.end());
  group.vertices = std::move(kept);
  std::erase_if(group.edges, [&](const Link& edge) {
    return !is_kept.contains(edge.source) || !is_kept.contains(edge.target);
  });
}

void Append(const auto& more, auto& list) { list.insert(list.end(), more.begin(), more.end()); }

// The queries of a batch often share a community. It is drawn once, with all their vertices ringed.
std::vector<Group> DistinctGroups(const std::vector<Group>& groups, size_t& left_out) {
  std::vector<Group> distinct;
  for (const Group& group : groups) {
    if (!group.absence.empty()) continue;
    const auto same = std::find_if(distinct.begin(), distinct.end(),
                                   [&](const Group& other) { return other.id == group.id; });
    if (same != distinct.end()) {
      if (same->query_vertices.size() >= kPictureVertices) continue;
      Append(group.query_vertices, same->query_vertices);
      Append(group.vertices, same->vertices);
      Append(group.edges, same->edges);
    } else if (distinct.size() < kColourCount) {
      distinct.push_back(group);
    } else {
      ++left_out;
    }
  }
  return distinct;
}

bool IsReadable(const std::vector<Group>& groups) {
  const MergedGraph graph = MergeGroups(groups);
  return graph.vertices.size() <= kPictureVertices && graph.edges.size() <= kPictureEdges;
}

struct FileCloser {
  void operator()(FILE* file) const { fclose(file); }
};
using File = std::unique_ptr<FILE, FileCloser>;

// A program rather than the library: the client then runs where Graphviz and its fonts are absent.
absl::Status RunDot(FILE* input, FILE* output) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, fileno(input), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&files, fileno(output), STDOUT_FILENO);
  // The client blocks Ctrl-C in order to wait for it. The child must not inherit that.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  char program[] = "dot", format[] = "-Tsvg", quiet[] = "-q";
  char* const arguments[] = {program, format, quiet, nullptr};
  pid_t child = 0;
  const int error = posix_spawnp(&child, program, &files, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    return absl::UnknownError(
        absl::StrCat("cannot run Graphviz's dot (", strerror(error),
                     "); install the graphviz package, or use --format dot and draw it elsewhere"));
  }
  int status = 0;
  if (waitpid(child, &status, 0) == child && status == 0) return absl::OkStatus();
  return absl::UnknownError("Graphviz could not draw this answer; --format dot gives its source");
}

}  // namespace

Answer ReadablePart(const Answer& answer, std::optional<size_t> vertices_per_group) {
  size_t groups_left_out = 0;
  Answer part{answer.title, answer.notes, answer.listing, answer.measure_names,
              DistinctGroups(answer.groups, groups_left_out)};
  size_t share = vertices_per_group.value_or(kPictureVertices);
  do {
    for (Group& group : part.groups) KeepVertices(NearestFirst(group, share), group);
  } while (!vertices_per_group && !IsReadable(part.groups) && --share > 0);

  if (std::any_of(part.groups.begin(), part.groups.end(), [](const Group& group) {
        return std::ssize(group.vertices) < group.vertex_count;
      })) {
    part.notes.emplace_back("Only a part is shown. --format graphml gives the whole answer.");
  }
  if (groups_left_out > 0) {
    part.notes.push_back(absl::StrCat("Only the first ", part.groups.size(), " are shown; ",
                                      groups_left_out, " more are left out."));
  }
  return part;
}

absl::StatusOr<std::string> DrawSvg(const Answer& answer) {
  if (MergeGroups(answer.groups).vertices.size() > kMaxDrawnVertices) {
    return absl::InvalidArgumentError(
        absl::StrCat("a picture holds at most ", kMaxDrawnVertices,
                     " vertices; lower --max-vertices, or use --format dot or graphml"));
  }
  std::ostringstream source;
  WriteDot(answer, source, kMaxLabelCharacters);
  const File input(tmpfile());
  const File output(tmpfile());
  if (!input || !output || fputs(source.str().c_str(), input.get()) < 0 ||
      fseek(input.get(), 0, SEEK_SET) != 0) {
    return absl::UnknownError(absl::StrCat("cannot write a temporary file: ", strerror(errno)));
  }
  if (absl::Status status = RunDot(input.get(), output.get()); !status.ok()) return status;

  rewind(output.get());
  std::string svg;
  char block[4096];
  while (const size_t length = fread(block, 1, sizeof block, output.get())) {
    svg.append(block, length);
  }
  return svg;
}

}  // namespace tightknit::cli
