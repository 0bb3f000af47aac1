#include "core/io/read_network.h"

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/graph/degree_order.h"
#include "core/io/parsing.h"
#include "core/io/read_layer.h"

namespace tightknit {
namespace {

using io::Layer;

constexpr std::string_view kBuildPhase = "building the graph";

absl::Status ReadNamed(io::StoredFile& file, const std::string& path, const ReadOptions& options,
                       Context& context, Layer& layer) {
  absl::Status status = io::ReadLayer(file, options, context, layer);
  if (status.ok()) return status;
  const std::string message(status.message());
  return {status.code(), Quote(path, 400) + (message.starts_with("line ") ? ", " : ": ") + message};
}

// Two layers of one multiplex file are laid out alike.
void InheritLayout(const ReadOptions& main, ReadOptions& physical) {
  for (const auto text : {&ReadOptions::format, &ReadOptions::encoding, &ReadOptions::source,
                          &ReadOptions::target, &ReadOptions::layer_column}) {
    if ((physical.*text).empty()) physical.*text = main.*text;
  }
  if (!physical.delimiter) physical.delimiter = main.delimiter;
  if (!physical.header) physical.header = main.header;
  if (!physical.comments) physical.comments = main.comments;
}

// Gives the physical layer's vertices their ids in the main layer, which gains the new ones.
absl::Status JoinLayers(Layer& main, Layer& physical, LoadReport& report) {
  io::NameTable& names = main.builder.names();
  io::NameTable& physical_names = physical.builder.names();
  const VertexId main_count = names.size();
  std::vector<VertexId> ids(physical_names.size());
  for (VertexId vertex = 0; vertex < ids.size(); ++vertex) {
    if (vertex % 4096 == 0) TK_RETURN_IF_ERROR(main.memory.context().Check());
    TK_ASSIGN_OR_RETURN(ids[vertex], names.Intern(physical_names.Name(vertex)));
  }
  report.physical_only_vertices = names.size() - main_count;
  const int64_t shared = std::ssize(ids) - report.physical_only_vertices;
  report.conceptual_only_vertices = main_count - shared;
  report.physical_file = physical.report;
  for (const std::string& warning : physical.warnings) {
    report.warnings.push_back("physical layer: " + warning);
  }
  if (shared == 0) {
    report.warnings.push_back(absl::StrFormat(
        "the two layers share no vertex, so there is no connected truss; vertices are matched by "
        "name, and the files have names like %s and %s",
        Quote(names.Name(0)), Quote(physical_names.Name(0))));
  }
  main.degrees.resize(names.size());
  physical_names.Free();
  return physical.builder.edges().Renumber(ids);
}

absl::StatusOr<Graph> BuildGraph(Layer& layer, std::span<const VertexId> ranks) {
  io::EdgeBuffer& edges = layer.builder.edges();
  TK_RETURN_IF_ERROR(edges.Renumber(ranks));
  TK_RETURN_IF_ERROR(layer.memory.Charge(12 * edges.edges().size() + 16 * ranks.size()));
  TK_ASSIGN_OR_RETURN(Graph graph,
                      Graph::FromEdges(ranks.size(), edges.edges(), layer.memory.context()));
  layer.memory.Refund(4 * edges.edges().size() + 8 * ranks.size());
  return graph;
}

absl::StatusOr<FlatArray<double>> OrderProbabilities(Layer& layer, const Graph& graph) {
  const std::span<const Edge> edges = layer.builder.edges().edges();
  const std::span<const double> values = layer.builder.edges().values();
  const double divisor = layer.builder.probabilities().divisor();
  TK_RETURN_IF_ERROR(layer.memory.Charge(values.size_bytes()));
  Buffer<double> probabilities(values.size());
  TK_RETURN_IF_ERROR(
      ParallelFor(layer.memory.context(), values.size(), 4096, [&](int, size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) {
          probabilities[*graph.FindEdge(edges[i].source, edges[i].target)] = values[i] / divisor;
        }
      }));
  return FlatArray(std::move(probabilities));
}

absl::StatusOr<Network> BuildNetwork(Layer& main, Layer* physical, const Context& context) {
  context.ReportProgress(kBuildPhase, 0);
  TK_RETURN_IF_ERROR(main.memory.Charge(8 * main.degrees.size()));
  const std::vector<VertexId> ranks = RankByDegree(main.degrees);
  Network network;
  TK_ASSIGN_OR_RETURN(network.names, main.builder.names().Freeze(ranks));
  TK_ASSIGN_OR_RETURN(network.graph, BuildGraph(main, ranks));
  TK_ASSIGN_OR_RETURN(network.probabilities, OrderProbabilities(main, network.graph));
  main.builder.edges().Free();
  if (physical != nullptr) {
    context.ReportProgress(kBuildPhase, 0.5);
    TK_ASSIGN_OR_RETURN(network.physical, BuildGraph(*physical, ranks));
  }
  context.ReportProgress(kBuildPhase, 1);
  return network;
}

absl::StatusOr<LoadedNetwork> ReadFiles(io::StoredFile& file, io::StoredFile* physical_file,
                                        const NetworkSource& source, Context& context) {
  TK_ASSIGN_OR_RETURN(NetworkOptions options, ParseReadOptions(source.options));
  for (const auto& [key, value] : source.options) {
    if (physical_file != nullptr || !key.starts_with(options.physical.prefix)) continue;
    return io::FileError("option %s is set, but the graph has no physical layer; give its file",
                         key);
  }
  Layer main(options.main, context);
  TK_RETURN_IF_ERROR(ReadNamed(file, source.path, options.main, context, main));
  LoadedNetwork loaded;
  loaded.report.file = main.report;
  loaded.report.warnings = main.warnings;
  loaded.report.probability_problem = main.builder.probabilities().Problem();
  if (!loaded.report.probability_problem.empty()) {
    loaded.report.warnings.push_back("top-k queries will fail, as " +
                                     loaded.report.probability_problem);
  }

  std::optional<Layer> physical;
  if (physical_file != nullptr) {
    std::error_code ignored;
    if (std::filesystem::equivalent(source.path, source.physical_path, ignored)) {
      InheritLayout(options.main, options.physical);
    }
    physical.emplace(options.physical, context);
    TK_RETURN_IF_ERROR(
        ReadNamed(*physical_file, source.physical_path, options.physical, context, *physical));
    TK_RETURN_IF_ERROR(JoinLayers(main, *physical, loaded.report));
  }
  TK_ASSIGN_OR_RETURN(loaded.network, BuildNetwork(main, physical ? &*physical : nullptr, context));
  return loaded;
}

}  // namespace

absl::StatusOr<LoadedNetwork> ReadNetwork(const NetworkSource& source, Context& context) {
  const auto physical =
      source.physical_path.empty() ? nullptr : io::FileOnDisk(source.physical_path);
  try {
    return ReadFiles(*io::FileOnDisk(source.path), physical.get(), source, context);
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(Quote(source.path.native(), 400) +
                                        ": the machine ran out of memory while reading the graph");
  }
}

absl::StatusOr<LoadedNetwork> ReadNetworkFromBytes(std::string_view bytes,
                                                   const NetworkSource& source, Context& context) {
  return ReadFiles(*io::FileInMemory(source.path, bytes), nullptr, source, context);
}

}  // namespace tightknit
