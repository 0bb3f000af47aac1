// The PEM files of a TLS listener.
#pragma once

#include <filesystem>

#include "absl/status/status.h"

namespace tightknit::server {

struct TlsFiles {
  // Empty for no TLS.
  std::filesystem::path certificate;
  std::filesystem::path key;
  // Empty unless clients need a certificate.
  std::filesystem::path client_ca;
};

// gRPC would start with unusable files and then fail every handshake, so they are checked first.
absl::Status CheckTlsFiles(const TlsFiles& files);

}  // namespace tightknit::server
