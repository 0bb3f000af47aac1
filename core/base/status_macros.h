// Early returns for absl::Status and absl::StatusOr.
#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define TK_RETURN_IF_ERROR(expression)                                            \
  do {                                                                            \
    if (absl::Status tk_status = (expression); !tk_status.ok()) return tk_status; \
  } while (false)

#define TK_JOIN_TOKENS(left, right) left##right
#define TK_UNIQUE_NAME(line) TK_JOIN_TOKENS(tk_result_, line)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define TK_ASSIGN_OR_RETURN(target, expression)                                 \
  auto TK_UNIQUE_NAME(__LINE__) = (expression);                                 \
  if (!TK_UNIQUE_NAME(__LINE__).ok()) return TK_UNIQUE_NAME(__LINE__).status(); \
  target = *std::move(TK_UNIQUE_NAME(__LINE__))
// NOLINTEND(bugprone-macro-parentheses)
