#include <google/protobuf/util/time_util.h>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/present.h"
#include "client/cli/requests.h"
#include "client/render/text.h"
#include "tightknit/whole_results.h"

namespace tightknit::cli {
namespace {

template <typename Request>
Request NewTimedRequest(const Arguments& args) {
  auto request = NewRequest<Request>(args, Origin::kSearch);
  if (args.time_limit) {
    *request.mutable_time_limit() = google::protobuf::util::TimeUtil::NanosecondsToDuration(
        absl::ToInt64Nanoseconds(*args.time_limit));
  }
  return request;
}

// Fetches a paged list, and presents it under the title that `title_of` gives for the reply.
template <typename Request>
absl::Status PresentList(const Arguments& args, const Client& client, const Request& request,
                         const auto& title_of) {
  auto reply = FetchAllPages(client, request, SubgraphLimit(args));
  if (!reply.ok()) return reply.status();
  Findings findings;
  findings.title = title_of(*reply);
  findings.AddPart(*reply->mutable_subgraphs(), reply->total_size());
  return Present(args, client, findings, *reply);
}

std::string TrussesTitle(int64_t count, int k) {
  return absl::StrCat(Counted(count, "connected truss", "connected trusses"), " at k = ", k);
}

// Says whether a search proved its answer, and if not, how much better another could be.
void AddVerdict(const auto& reply, const std::string& rivals, Findings& findings) {
  if (reply.exact()) {
    findings.title += " (exact)";
    return;
  }
  findings.notes.emplace_back("Not proved to be the best.");
  if (reply.has_upper_bound()) {
    absl::StrAppend(&findings.notes.back(), " No ", rivals, " above ",
                    RoundedNumber(reply.upper_bound()), ".");
  }
}

// A setting that the method would ignore is more likely a slip than a wish.
absl::StatusOr<v1::CliqueMethod> MethodOf(const Arguments& args) {
  const std::string method = args.method.empty() && args.epsilon ? "approximate" : args.method;
  if (args.epsilon && method != "approximate") {
    return absl::InvalidArgumentError("--epsilon goes with --method approximate");
  }
  if (args.sample_rate.has_value() != method.starts_with("sample")) {
    return absl::InvalidArgumentError(
        "--sample-rate and --method sample-cliques or sample-edges go together");
  }
  return EnumValue<v1::CliqueMethod>("CLIQUE_METHOD_", method);
}

}  // namespace

absl::Status RunTrusses(const Arguments& args, const Client& client) {
  auto request = NewRequest<v1::FindConnectedTrussesRequest>(args, Origin::kSearch);
  request.set_k(args.k);
  if (absl::Status status = AddVertices(args, *request.mutable_vertices()); !status.ok()) {
    return status;
  }
  return PresentList(args, client, request, [&](const auto& reply) {
    return TrussesTitle(reply.total_size(), args.k) +
           (request.vertices().empty() ? "" : " with all the given vertices");
  });
}

absl::Status RunMct(const Arguments& args, const Client& client) {
  auto request = NewRequest<v1::FindMaxConnectedTrussesRequest>(args, Origin::kSearch);
  request.set_strategy(EnumValue<v1::MctStrategy>("MCT_STRATEGY_", args.strategy));
  return PresentList(args, client, request, [](const auto& reply) {
    return reply.found() ? TrussesTitle(reply.total_size(), reply.k()) + ", the highest with any"
                         : "No connected truss at any k";
  });
}

absl::Status RunCores(const Arguments& args, const Client& client) {
  auto request = NewRequest<v1::FindConnectedCoresRequest>(args, Origin::kSearch);
  request.set_k(args.k);
  return PresentList(args, client, request, [&](const auto& reply) -> std::string {
    const std::string cores = Counted(reply.total_size(), "connected core", "connected cores");
    if (args.k > 0) return absl::StrCat(cores, " at k = ", args.k);
    if (!reply.found()) return "No connected core at any k";
    return absl::StrCat(cores, " at k = ", reply.k(), ", the highest with any");
  });
}

absl::Status RunTop(const Arguments& args, const Client& client) {
  auto request = NewTimedRequest<v1::FindTopDenseSubgraphsRequest>(args);
  request.set_count(args.count);
  request.set_min_size(args.min_size);
  request.set_max_size(args.max_size);
  request.set_disjoint(args.disjoint);
  request.set_beam_width(args.beam_width);
  auto reply = client.FindTopDenseSubgraphs(request);
  if (!reply.ok()) return reply.status();

  Findings findings;
  findings.title = absl::StrCat(
      args.disjoint ? Counted(reply->results_size(), "disjoint set", "disjoint sets")
                    : Counted(reply->results_size(), "set", "sets"),
      " of ", args.min_size, args.max_size > 0 ? absl::StrCat(" to ", args.max_size) : " or more",
      " vertices, by expected density");
  findings.measure_names = {"expected_density"};
  for (v1::DenseSubgraph& result : *reply->mutable_results()) {
    findings.entries.push_back({result.mutable_subgraph(), {result.expected_density()}});
  }
  AddVerdict(*reply, "missing set has an expected density", findings);
  return Present(args, client, findings, *reply);
}

absl::Status RunDensest(const Arguments& args, const Client& client) {
  const absl::StatusOr<v1::CliqueMethod> method = MethodOf(args);
  if (!method.ok()) return method.status();
  auto request = NewTimedRequest<v1::FindCliqueDensestRequest>(args);
  request.set_clique_size(args.clique_size);
  request.set_method(*method);
  request.set_epsilon(args.epsilon.value_or(0));
  request.set_sample_rate(args.sample_rate.value_or(0));
  request.set_seed(args.seed);
  auto reply = client.FindCliqueDensest(request);
  if (!reply.ok()) return reply.status();

  Findings findings;
  findings.measure_names = {"clique_count", "clique_density"};
  if (reply->found()) {
    findings.title =
        absl::StrCat("The set with the most ", args.clique_size, "-cliques per vertex");
    findings.entries.push_back(
        {reply->mutable_subgraph(), {reply->clique_count(), reply->clique_density()}});
  } else {
    findings.title = absl::StrCat("No ", args.clique_size, "-clique was found");
  }
  AddVerdict(*reply, "set has a clique density", findings);
  return Present(args, client, findings, *reply);
}

}  // namespace tightknit::cli
