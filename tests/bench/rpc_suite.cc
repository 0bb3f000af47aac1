// The real server over loopback: calls a second beside a bare gRPC server, and latency beside
// searches and after idleness.
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/grpcpp.h>
#include <sched.h>

#include <algorithm>
#include <deque>
#include <fstream>
#include <random>
#include <thread>

#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"
#include "core/base/context.h"
#include "core/io/read_network.h"
#include "tests/bench/harness.h"
#include "tests/bench/server_process.h"
#include "tightknit/v1/query.grpc.pb.h"

namespace tightknit::bench {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr int kCallsInFlight = 32;
constexpr double kMaxLatencyMs = 10;

std::shared_ptr<grpc::Channel> Connect(const ServerProcess& server) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Keeps the client cheap, so that it is the server that is measured.
  arguments.SetInt(GRPC_ARG_MINIMAL_STACK, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  return grpc::CreateCustomChannel(server.address(), grpc::InsecureChannelCredentials(), arguments);
}

// Answers ListGraphs with nothing, on the completion-queue API, which is gRPC's fastest.
void ServeBare() {
  struct Call {
    grpc::ServerContext context;
    v1::ListGraphsRequest request;
    grpc::ServerAsyncResponseWriter<v1::ListGraphsResponse> writer{&context};
    bool answered = false;
  };
  v1::QueryService::AsyncService service;
  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
  builder.RegisterService(&service);
  const auto queue = builder.AddCompletionQueue();
  const auto server = builder.BuildAndStart();
  const auto listen = [&] {
    auto* call = new Call;
    service.RequestListGraphs(&call->context, &call->request, &call->writer, queue.get(),
                              queue.get(), call);
  };
  for (int spare = 0; spare < kCallsInFlight; ++spare) listen();
  std::cerr << "127.0.0.1:" << port << " and its calls are ready" << std::endl;
  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) {
    auto* call = static_cast<Call*>(tag);
    if (std::exchange(call->answered, true)) {
      delete call;
    } else {
      listen();
      call->writer.Finish({}, grpc::Status::OK, call);
    }
  }
}

// Sends the same requests over and over on one connection.
class Caller {
 public:
  Caller(const ServerProcess& server, const std::string& method,
         const std::vector<std::string>& requests)
      : stub_(Connect(server)), path_("/tightknit.v1.QueryService/" + method) {
    for (const std::string& request : requests) {
      const grpc::Slice bytes(request);
      requests_.emplace_back(&bytes, 1);
    }
  }

  ~Caller() {
    for (Call& call : held_) call.context.TryCancel();
    for (size_t left = held_.size(); left > 0; --left) Await();
  }

  // Starts calls that stay open until the caller is destroyed.
  void Hold(int count) {
    while (count-- > 0) Start(held_.emplace_back());
  }
  bool AnyFinished() {
    void* tag = nullptr;
    bool ok = false;
    return queue_.AsyncNext(&tag, &ok,
                            std::chrono::system_clock::now() + std::chrono::milliseconds(100)) ==
           queue_.GOT_EVENT;
  }

  // The number of calls made.
  size_t Flood(int in_flight, double seconds) {
    const Clock::time_point start = Clock::now();
    for (int call = 0; call < in_flight; ++call) Start(*new Call);
    size_t calls = 0;
    for (; in_flight > 0; ++calls) {
      const std::unique_ptr<Call> done(Await());
      Expect(done->status.ok(), done->status.error_message());
      if (SecondsSince(start) < seconds) {
        Start(*new Call);
      } else {
        --in_flight;
      }
    }
    return calls;
  }

  // The 99th percentile of single calls, each after `pause`.
  double SlowCallMs(int calls, Seconds pause) {
    std::vector<double> times(calls);
    for (double& time : times) {
      std::this_thread::sleep_for(pause);
      const Clock::time_point start = Clock::now();
      Flood(1, 0);
      time = 1e3 * SecondsSince(start);
    }
    std::ranges::sort(times);
    return times[times.size() * 99 / 100];
  }

 private:
  struct Call {
    grpc::ClientContext context;
    grpc::ByteBuffer reply;
    grpc::Status status;
  };

  void Start(Call& call) {
    const auto reader = stub_.PrepareUnaryCall(&call.context, path_,
                                               requests_[next_++ % requests_.size()], &queue_);
    reader->StartCall();
    reader->Finish(&call.reply, &call.status, &call);
  }

  Call* Await() {
    void* tag = nullptr;
    bool ok = false;
    queue_.Next(&tag, &ok);
    return static_cast<Call*>(tag);
  }

  grpc::GenericStub stub_;
  const std::string path_;
  std::vector<grpc::ByteBuffer> requests_;
  size_t next_ = 0;
  grpc::CompletionQueue queue_;
  std::deque<Call> held_;
};

std::vector<std::string> RandomQueries(const VertexNames& names, int size) {
  std::mt19937 random(size);
  std::vector<std::string> requests(20'000);
  for (std::string& bytes : requests) {
    v1::FindCommunityRequest request;
    request.set_graph("g");
    request.mutable_view()->set_summary_only(true);
    for (int vertex = 0; vertex < size; ++vertex) {
      request.add_vertices()->assign(names.Name(random() % names.size()));
    }
    bytes = request.SerializeAsString();
  }
  return requests;
}

// While it lives, this process has one core and the servers have the others. Left alone, the
// scheduler moves a client on and off its server's core, which swamps the difference.
class SeparateCores {
 public:
  explicit SeparateCores(std::vector<pid_t> servers) : servers_(std::move(servers)) {
    Expect(sched_getaffinity(0, sizeof(all_), &all_) == 0, "cannot read the allowed cores");
    if (CPU_COUNT(&all_) < 2) return;
    const int core = sched_getcpu();
    cpu_set_t ours = {};
    cpu_set_t theirs = all_;
    CPU_SET(core, &ours);
    CPU_CLR(core, &theirs);
    Assign(ours, theirs);
  }
  ~SeparateCores() { Assign(all_, all_); }

 private:
  void Assign(const cpu_set_t& ours, const cpu_set_t& theirs) const {
    const auto confine = [](pid_t process, const cpu_set_t& cores) {
      const std::string threads = absl::StrFormat("/proc/%d/task", process);
      for (const auto& thread : std::filesystem::directory_iterator(threads)) {
        sched_setaffinity(std::stoi(thread.path().filename()), sizeof(cores), &cores);
      }
    };
    confine(getpid(), ours);
    for (const pid_t server : servers_) confine(server, theirs);
  }

  const std::vector<pid_t> servers_;
  cpu_set_t all_ = {};
};

// The two servers take turns, so that a busy moment of the machine hits both.
void CompareRates(Bench& bench, const Dataset& dataset, const ServerProcess& bare,
                  const ServerProcess& server, const VertexNames& names, int size) {
  struct Side {
    const ServerProcess& server;
    Caller caller;
    double calls = 0;
    double seconds = 0;
    double cpu_before = server.CpuSeconds();
  };
  Side sides[] = {{bare, {bare, "ListGraphs", {""}}},
                  {server, {server, "FindCommunity", RandomQueries(names, size)}}};
  const SeparateCores cores({bare.pid(), server.pid()});
  for (int round = 0; round < (bench.quick() ? 1 : 20); ++round) {
    for (Side& side : sides) {
      const Clock::time_point start = Clock::now();
      side.calls += static_cast<double>(side.caller.Flood(kCallsInFlight, 0.1));
      side.seconds += SecondsSince(start);
    }
  }
  const std::string work = absl::StrFormat("FindCommunity over gRPC, query sets of %d", size);
  for (const Side& side : sides) {
    const std::string name = &side == sides ? "An empty call on a bare server" : work;
    bench.AtLeast(name, dataset.label, side.calls / side.seconds, std::nullopt, "calls a second");
    bench.AtMost(name, dataset.label,
                 1e6 * (side.server.CpuSeconds() - side.cpu_before) / side.calls, std::nullopt,
                 "us of server CPU");
  }
  bench.AtLeast(work, dataset.label,
                100 * (sides[1].calls / sides[1].seconds) / (sides[0].calls / sides[0].seconds), 80,
                "% of a bare server");
}

// No exact search for sets of 40 ends on this graph.
std::string WriteHardGraph(const Bench& bench) {
  const std::filesystem::path path = bench.scratch_dir() / "hard.txt";
  std::ofstream out(path);
  std::mt19937 random(1);
  for (int high = 0; high < 300; ++high) {
    for (int low = 0; low < high; ++low) {
      if (random() % 2 == 0) out << low << ' ' << high << " 0." << 100 + random() % 900 << '\n';
    }
  }
  return path;
}

void MeasureLatency(Bench& bench, const Dataset& dataset, const ServerProcess& server,
                    const VertexNames& names) {
  Caller caller(server, "FindCommunity", RandomQueries(names, 10));
  caller.Flood(1, 0);
  bench.AtMost("FindCommunity after 2 s of idleness, slowest", dataset.label,
               bench.quick() ? caller.SlowCallMs(1, Seconds(2)) : caller.SlowCallMs(5, Seconds(2)),
               kMaxLatencyMs, "ms");

  v1::FindTopDenseSubgraphsRequest hard;
  hard.set_graph("hard");
  hard.set_count(100);
  hard.set_min_size(40);
  Caller searches(server, "FindTopDenseSubgraphs", {hard.SerializeAsString()});
  searches.Hold(32);
  Expect(!searches.AnyFinished(), "the searches did not fill the pool");
  const double slow = caller.SlowCallMs(bench.quick() ? 100 : 2000, std::chrono::milliseconds(1));
  Expect(!searches.AnyFinished(), "the searches did not last");
  bench.AtMost("FindCommunity while searches fill the pool, p99", dataset.label, slow,
               kMaxLatencyMs, "ms");
}

void RunCalls(Bench& bench) {
  // Forked before this process starts gRPC.
  const ServerProcess bare(ServeBare);
  // Makes the client cheaper. The bare server keeps gRPC's defaults.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  for (const Dataset& dataset : bench.Datasets({"dblp"})) {
    Context context({.threads = bench.threads()});
    const VertexNames names = OrExit(ReadNetwork({.path = dataset.path}, context)).network.names;
    const ServerProcess server = StartServer(
        bench.threads(), {"--graph=g=" + dataset.path.native(), "--indexes=neighborhood-core",
                          "--graph=" + WriteHardGraph(bench)});
    for (const int size : {1, 10}) CompareRates(bench, dataset, bare, server, names, size);
    MeasureLatency(bench, dataset, server, names);
  }
}

const bool rpc_registered = RegisterSuite("rpc", RunCalls);

}  // namespace
}  // namespace tightknit::bench
