#include "core/graph/name_key.h"

#include <xxhash.h>

namespace tightknit {

NameKey NameKey::OfLong(std::string_view name) {
  return {XXH3_64bits(name.data(), name.size()),
          kLongMark << 24 | static_cast<uint32_t>(name.size() & 0xffffff)};
}

}  // namespace tightknit
