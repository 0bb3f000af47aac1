// Decompression by zlib and libarchive.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/io/stream/byte_source.h"

namespace tightknit::io {

// "gzip", "bzip2", "xz", "zstd", "zip" or "tar" for data that starts with `head`, or nothing.
inline constexpr size_t kSignatureBytes = 512;
std::string_view DetectPacking(std::string_view head);
inline bool IsArchive(std::string_view packing) { return packing == "zip" || packing == "tar"; }

// Reads as the member that NextMember last named.
class ArchiveSource : public ByteSource {
 public:
  // The path of the next regular file, if there is one.
  virtual absl::StatusOr<std::optional<std::string>> NextMember() = 0;
};

// Data that is cut off or fails its checksum is an error of Read.
absl::StatusOr<std::unique_ptr<ByteSource>> Decompress(std::string_view packing,
                                                       std::unique_ptr<ByteSource> source);
absl::StatusOr<std::unique_ptr<ArchiveSource>> OpenArchive(std::string_view packing,
                                                           std::unique_ptr<ByteSource> source);

}  // namespace tightknit::io
