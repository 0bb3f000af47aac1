// The server's log, on standard error. Thread-safe.
#pragma once

#include <string_view>

#include "absl/strings/str_format.h"

namespace tightknit::server {

enum class LogLevel { kDebug, kInfo, kWarning, kError };

// Call before any other thread logs. Until then the log is text, from kInfo up.
void ConfigureLog(bool json, LogLevel lowest);

// One line for each call, whatever `message` holds.
void Log(LogLevel level, std::string_view message);

template <typename... Args>
void LogInfo(const absl::FormatSpec<Args...>& format, const Args&... args) {
  Log(LogLevel::kInfo, absl::StrFormat(format, args...));
}

template <typename... Args>
void LogWarning(const absl::FormatSpec<Args...>& format, const Args&... args) {
  Log(LogLevel::kWarning, absl::StrFormat(format, args...));
}

template <typename... Args>
void LogError(const absl::FormatSpec<Args...>& format, const Args&... args) {
  Log(LogLevel::kError, absl::StrFormat(format, args...));
}

}  // namespace tightknit::server
