#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "core/base/buffer.h"
#include "core/base/context.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace tightknit {
namespace {

TEST(ContextTest, LeasesShareOneBudget) {
  Context context({.memory_limit = 100});
  {
    auto lease = context.Reserve(60, "the first");
    ASSERT_TRUE(lease.ok());
    EXPECT_TRUE(absl::IsResourceExhausted(context.Reserve(41, "the second").status()));
    EXPECT_FALSE(lease->Resize(101, "the first").ok());
    EXPECT_EQ(context.available_memory(), 40);
  }
  EXPECT_EQ(context.available_memory(), 100);
}

TEST(ParallelForTest, VisitsEachItemOnce) {
  const Context context({.threads = 3});
  Buffer<int> visits(1'000'000, 0);
  EXPECT_TRUE(ParallelFor(context, visits.size(), 777, [&](int, size_t begin, size_t end) {
                for (size_t i = begin; i < end; ++i) ++visits[i];
              }).ok());
  EXPECT_EQ(visits, Buffer<int>(visits.size(), 1));
}

TEST(ParallelForTest, SaysWhyItStopped) {
  Context context;
  int calls = 0;
  EXPECT_TRUE(absl::IsCancelled(ParallelFor(context, 100, 1, [&](int, size_t, size_t) {
    ++calls;
    context.Cancel();
  })));
  EXPECT_EQ(calls, 1);
  EXPECT_TRUE(absl::IsDeadlineExceeded(Context({.deadline = Clock::now()}).Check()));
}

TEST(QuoteTest, KeepsTextAndEscapesTheRest) {
  EXPECT_EQ(Quote("Zoë \"Z\""), R"("Zoë \"Z\"")");
  EXPECT_EQ(Quote("a\n\x1b\xff\xc2\x9b"), R"("a\x0a\x1b\xff\xc2\x9b")");
  EXPECT_EQ(Quote(std::string(20'000, 'x'), 3), "\"xxx...\"");
}

}  // namespace
}  // namespace tightknit
