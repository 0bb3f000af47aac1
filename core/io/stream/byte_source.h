// Streams of bytes, which stack: a file, its decompression, its decoding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"

namespace tightknit::io {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Fills the front of `buffer`, which is not empty, and returns how much. 0 means the end.
  virtual absl::StatusOr<size_t> Read(std::span<char> buffer) = 0;
};

// A source whose first bytes can be looked at before they are read.
class PeekableSource : public ByteSource {
 public:
  explicit PeekableSource(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  // At least `size` bytes, unless the source has fewer. Only before the first Read.
  absl::StatusOr<std::string_view> Peek(size_t size);
  absl::StatusOr<size_t> Read(std::span<char> buffer) override;

 private:
  std::unique_ptr<ByteSource> source_;
  std::string head_;
  size_t position_ = 0;
};

// The bytes of a graph file as they are stored.
class StoredFile {
 public:
  virtual ~StoredFile() = default;

  // Only an archive is opened twice: to list it, and to read one member.
  virtual absl::StatusOr<std::unique_ptr<ByteSource>> Open() = 0;
  virtual std::string name() const = 0;
  // 0 if unknown.
  virtual uint64_t size() const = 0;
};

std::unique_ptr<StoredFile> FileOnDisk(const std::filesystem::path& path);
// `bytes` must outlive the result.
std::unique_ptr<StoredFile> FileInMemory(std::string name, std::string_view bytes);

}  // namespace tightknit::io
