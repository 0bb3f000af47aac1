// Turns triangle links into the flat arrays of a TrussForest.
#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/dual/incidence.h"
#include "core/dual/triangle_links.h"
#include "core/dual/truss_forest.h"

namespace tightknit {

// The forest of the triangle-connected sets of edges of level k or more, for every k from 3.
// `links` has had all triangles under these `levels`.
//
// Siblings share vertices, so no one order of the vertices suits all nodes. Instead the forest is
// cut into paths that follow the child with the most edges, and each path gets one vertex list,
// deepest members first. A node of level k has at most 2 / (k - 1) vertices for each edge, which
// keeps the lists short.
absl::StatusOr<TrussForest> LayOutForest(const Incidence& incidence, std::span<const Level> levels,
                                         TriangleLinks& links, Context& context);

}  // namespace tightknit
