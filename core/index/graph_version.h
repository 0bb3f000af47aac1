// Names a network by its content.
#pragma once

#include <string>

#include "core/graph/network.h"

namespace tightknit {

// 16 hexadecimal digits. Equal for networks with the same names, numbering, edges and
// probabilities, so for the same files and reading options on any machine.
std::string GraphVersion(const Network& network);

}  // namespace tightknit
