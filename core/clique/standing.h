// Where a search stands: the best set so far, and how much better any other could be.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "core/clique/counts.h"
#include "core/graph/graph.h"

namespace tightknit::clique {

// Cliques over vertices.
struct Density {
  Wide cliques = 0;
  Wide vertices = 1;

  bool operator>(const Density& other) const {
    return cliques * other.vertices > other.cliques * vertices;
  }
  double ToDouble() const { return static_cast<double>(cliques) / static_cast<double>(vertices); }
};

class Standing {
 public:
  // Without `epsilon`, only an exact answer settles the search.
  Standing(int clique_size, std::optional<double> epsilon)
      : clique_size_(clique_size), epsilon_(epsilon) {}

  int clique_size() const { return clique_size_; }
  std::optional<double> epsilon() const { return epsilon_; }
  // Ids of the whole graph, in no particular order.
  const std::vector<VertexId>& vertices() const { return vertices_; }
  const Density& density() const { return density_; }
  bool exact() const { return exact_; }
  double upper_bound() const {
    return exact_ ? density_.ToDouble() : std::max(upper_bound_, density_.ToDouble());
  }
  bool settled() const {
    return exact_ || (epsilon_ && upper_bound_ <= (1 + *epsilon_) * density_.ToDouble());
  }

  // Whether a set is denser than the best, or as dense and larger.
  bool IsBeatenBy(const Density& other) const {
    return other > density_ ||
           (other.cliques > 0 && !(density_ > other) && other.vertices > density_.vertices);
  }
  void Offer(Wide cliques, std::vector<VertexId> vertices) {
    const Density density{cliques, vertices.size()};
    if (!IsBeatenBy(density)) return;
    density_ = density;
    vertices_ = std::move(vertices);
  }
  void ForgetSet() {
    density_ = {};
    vertices_.clear();
  }
  void Bound(double upper_bound) { upper_bound_ = std::min(upper_bound_, upper_bound); }
  void MarkExact() { exact_ = true; }

  // Each vertex of the answer lies in at least this many of the answer's cliques, or the answer
  // would be denser without it.
  uint64_t NeededCliques() const {
    const Wide ceiling = (density_.cliques + density_.vertices - 1) / density_.vertices;
    return static_cast<uint64_t>(std::clamp<Wide>(ceiling, 1, kTooMany));
  }
  // And so it has at least this many neighbours in the answer.
  uint32_t NeededDegree() const {
    const uint64_t cliques = NeededCliques();
    uint32_t degree = clique_size_ - 1;
    while (Binomial(degree, clique_size_ - 1) < cliques) ++degree;
    return degree;
  }

 private:
  int clique_size_;
  std::optional<double> epsilon_;
  std::vector<VertexId> vertices_;
  Density density_;
  double upper_bound_ = std::numeric_limits<double>::infinity();
  bool exact_ = false;
};

}  // namespace tightknit::clique
