// Lists the triangles on chosen edges while the graph loses edges.
//
// Edges are grouped by their busier end, whose neighbours are marked once for the group. A vertex
// gets its own list when it is first needed, and the list sheds dead edges from time to time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/dual/incidence.h"
#include "core/dual/triangle_fans.h"

namespace tightknit {

class EdgeFans {
 public:
  // An edge lives at k while its entry in `levels` is at least k. All three must outlive this.
  EdgeFans(const Incidence& incidence, std::span<const Level> levels, const Context& context);

  // Forgets the past, so that k may start low again.
  void Restart();

  // Visits each of `edges`, in parallel, with all its triangles that live at k and perhaps some
  // that do not; or with none, if an end has too few edges for a k-truss. k never falls between
  // restarts.
  absl::Status Visit(std::span<const EdgeId> edges, Level k, FanVisitor visit);
  // The same for live edges that die next. It may skip triangles of which no edge will be left.
  absl::Status VisitDying(std::span<const EdgeId> edges, Level k, FanVisitor visit);

  // The calls of VisitDying since the restart, and the last in which the vertex lost an edge, or 0.
  uint32_t wave() const { return wave_; }
  uint32_t LastLoss(VertexId vertex) const { return last_loss_[vertex]; }

 private:
  struct Entry {
    VertexId neighbor;
    EdgeId edge;
  };
  struct ListState {
    uint32_t size = 0;
    // Entries that died since the list last shed any, and the k at that time; 0 before it is made.
    uint32_t losses = 0;
    Level shed_at = 0;
  };
  struct Task {
    VertexId hub;
    VertexId other;
    EdgeId edge;
  };
  struct alignas(64) Scratch {
    Buffer<EdgeId> marks;
    Buffer<Wing> wings;
  };

  std::span<const Entry> List(VertexId vertex) const {
    return {entries_.data() + graph_.FirstSlot(vertex), lists_[vertex].size};
  }
  uint32_t MostLive(VertexId vertex) const { return lists_[vertex].size - lists_[vertex].losses; }
  absl::Status PrepareTasks(std::span<const EdgeId> edges, Level k);
  absl::Status RefreshLists(Level k);
  void Refresh(VertexId vertex, Level k);
  absl::Status GroupTasks();
  absl::Status RunTasks(FanVisitor visit);
  void RunGroup(int worker, std::span<const Task> group, FanVisitor visit);

  const Incidence& incidence_;
  const Graph& graph_;
  std::span<const Level> levels_;
  const Context& context_;
  Buffer<Entry> entries_;
  std::vector<ListState> lists_;
  Buffer<uint32_t> last_loss_;
  uint32_t wave_ = 0;
  Buffer<Task> tasks_;
  Buffer<Task> grouped_;
  // All zero between calls.
  Buffer<uint32_t> group_cursor_;
  std::vector<Scratch> scratches_;
};

}  // namespace tightknit
