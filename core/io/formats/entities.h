// The character references that GML and Pajek borrow from HTML.
#pragma once

#include <string>
#include <string_view>

namespace tightknit::io {

// Replaces &#233;, &#xe9;, &eacute;, &amp; and their like. Anything else stays as it is.
std::string DecodeEntities(std::string_view text);

}  // namespace tightknit::io
