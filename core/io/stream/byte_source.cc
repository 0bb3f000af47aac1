#include "core/io/stream/byte_source.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "core/base/status_macros.h"
#include "core/io/parsing.h"

namespace tightknit::io {
namespace {

absl::Status SystemError(std::string_view action, int code) {
  const std::string message =
      absl::StrFormat("cannot %s the file: %s", action, std::generic_category().message(code));
  if (code == ENOENT || code == ENOTDIR) return absl::NotFoundError(message + "; check the path");
  if (code == EACCES) return absl::PermissionDeniedError(message);
  if (code == EISDIR) return FileError("this is a folder; name the graph file in it");
  return absl::InvalidArgumentError(message);
}

class DescriptorSource : public ByteSource {
 public:
  explicit DescriptorSource(int descriptor) : descriptor_(descriptor) {}
  DescriptorSource(const DescriptorSource&) = delete;
  ~DescriptorSource() override { close(descriptor_); }

  absl::StatusOr<size_t> Read(std::span<char> buffer) override {
    while (true) {
      const ssize_t count = read(descriptor_, buffer.data(), buffer.size());
      if (count >= 0) return count;
      if (errno != EINTR) return SystemError("read", errno);
    }
  }

 private:
  int descriptor_;
};

class DiskFile : public StoredFile {
 public:
  explicit DiskFile(std::filesystem::path path) : path_(std::move(path)) {}

  absl::StatusOr<std::unique_ptr<ByteSource>> Open() override {
    if (std::exchange(opened_, true) && size() == 0) {
      return FileError("an archive cannot be read from a pipe; unpack it, or name the file");
    }
    const int descriptor = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return SystemError("open", errno);
    return std::make_unique<DescriptorSource>(descriptor);
  }

  std::string name() const override { return path_.filename(); }

  uint64_t size() const override {
    std::error_code error;
    const uint64_t bytes = std::filesystem::file_size(path_, error);
    return error ? 0 : bytes;
  }

 private:
  std::filesystem::path path_;
  bool opened_ = false;
};

class MemorySource : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : bytes_(bytes) {}

  absl::StatusOr<size_t> Read(std::span<char> buffer) override {
    const size_t count = bytes_.copy(buffer.data(), buffer.size());
    bytes_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view bytes_;
};

class MemoryFile : public StoredFile {
 public:
  MemoryFile(std::string name, std::string_view bytes) : name_(std::move(name)), bytes_(bytes) {}

  absl::StatusOr<std::unique_ptr<ByteSource>> Open() override {
    return std::make_unique<MemorySource>(bytes_);
  }
  std::string name() const override { return name_; }
  uint64_t size() const override { return bytes_.size(); }

 private:
  std::string name_;
  std::string_view bytes_;
};

}  // namespace

absl::StatusOr<std::string_view> PeekableSource::Peek(size_t size) {
  while (head_.size() < size) {
    const size_t filled = head_.size();
    head_.resize(size);
    TK_ASSIGN_OR_RETURN(const size_t count, source_->Read(std::span(head_).subspan(filled)));
    head_.resize(filled + count);
    if (count == 0) break;
  }
  return std::string_view{head_};
}

absl::StatusOr<size_t> PeekableSource::Read(std::span<char> buffer) {
  if (position_ == head_.size()) return source_->Read(buffer);
  const size_t count = head_.copy(buffer.data(), buffer.size(), position_);
  position_ += count;
  return count;
}

std::unique_ptr<StoredFile> FileOnDisk(const std::filesystem::path& path) {
  return std::make_unique<DiskFile>(path);
}

std::unique_ptr<StoredFile> FileInMemory(std::string name, std::string_view bytes) {
  return std::make_unique<MemoryFile>(std::move(name), bytes);
}

}  // namespace tightknit::io
