// Server reflection, v1 and v1alpha. gRPC's own serves v1alpha only.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "server/transport/call.h"

namespace tightknit::server {

// They list `services`, and themselves.
std::vector<Method> ReflectionMethods(std::set<std::string> services);

}  // namespace tightknit::server
