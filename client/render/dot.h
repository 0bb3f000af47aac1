#pragma once

#include <cstddef>
#include <ostream>
#include <string>

#include "client/render/answer.h"

namespace tightknit::cli {

// Past this many groups, colours repeat and the legend stops.
inline constexpr size_t kColourCount = 10;

// The answer as Graphviz source, with a legend: a colour for each group, query vertices ringed,
// edges as wide as they are likely, and physical edges dashed.
void WriteDot(const Answer& answer, std::ostream& out,
              size_t max_label_characters = std::string::npos);

}  // namespace tightknit::cli
