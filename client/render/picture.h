// Answers as SVG pictures, laid out by Graphviz's `dot` program.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/render/answer.h"

namespace tightknit::cli {

// What a picture can hold and still be read.
inline constexpr size_t kPictureVertices = 60;
inline constexpr size_t kPictureEdges = 300;

// The first few distinct groups, each cut to the vertices nearest to its query vertices, with a
// note if anything was left out. `vertices_per_group` overrides the limits above.
Answer ReadablePart(const Answer& answer, std::optional<size_t> vertices_per_group);

// Draws all of `answer`.
absl::StatusOr<std::string> DrawSvg(const Answer& answer);

}  // namespace tightknit::cli
