#pragma once

#include <ostream>

#include "client/render/answer.h"

namespace tightknit::cli {

// All groups as one simple undirected graph whose node ids are the vertex names.
void WriteGraphml(const Answer& answer, std::ostream& out);

}  // namespace tightknit::cli
