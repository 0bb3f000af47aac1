// Reads the rows of a table whose layout is known.
#pragma once

#include "core/io/format.h"
#include "core/io/table/layout.h"

namespace tightknit::io {

// From where the input stands to its end.
absl::Status ReadRows(const Layout& layout, Reading& reading);

}  // namespace tightknit::io
