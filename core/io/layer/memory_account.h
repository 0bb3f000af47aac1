// The memory that reading one file takes.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/base/status_macros.h"
#include "core/io/stream/unpack.h"

namespace tightknit::io {

// Reserves from a context as arrays grow. A refusal estimates the need of the whole file.
class MemoryAccount {
 public:
  explicit MemoryAccount(Context& context) : context_(context), lease_(context) {}

  const Context& context() const { return context_; }
  FilePosition& position() { return position_; }

  absl::Status Charge(size_t bytes);
  void Refund(size_t bytes);

  // Makes room for `extra` more items, by doubling.
  template <typename T>
  absl::Status MakeRoom(Buffer<T>& items, size_t extra) {
    const size_t old_capacity = items.capacity();
    if (items.size() + extra <= old_capacity) return absl::OkStatus();
    const size_t capacity = std::max(items.size() + extra, 2 * old_capacity);
    TK_RETURN_IF_ERROR(Charge(capacity * sizeof(T)));
    items.reserve(capacity);
    Refund(old_capacity * sizeof(T));
    return absl::OkStatus();
  }

  // Frees an array that MakeRoom has grown.
  template <typename T>
  void Free(Buffer<T>& items) {
    Refund(items.capacity() * sizeof(T));
    items = Buffer<T>();
  }

 private:
  Context& context_;
  MemoryLease lease_;
  FilePosition position_;
};

}  // namespace tightknit::io
