// A file reaches the disk before it gets its name.

#include <gmock/gmock.h>

#include "io/atomic_file.h"

#include <deal.IETI/base/exceptions.h>

#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <functional>
#include <ostream>

namespace
{
/// Returns the error number for fsync() to fail with, or 0.
std::function<int(int)> instead_of_sync;
} // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int fsync(const int descriptor)
{
  if (!instead_of_sync)
    return syscall(SYS_fsync, descriptor);
  errno = instead_of_sync(descriptor);
  return errno == 0 ? 0 : -1;
}

TEST(WholeFile, IsSyncedInFullBeforeItReplacesTheOldOne)
{
  const auto folder =
      std::filesystem::temp_directory_path() / ("ieti-sync-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  const auto path = folder / "results.csv";
  const auto write = [&](const std::string &text) {
    dealieti::internal::write_whole_file(path, [&](std::ostream &out) { out << text; });
  };
  write("old");

  unsigned int n_syncs = 0;
  instead_of_sync = [&](const int descriptor) {
    struct stat status = {};
    fstat(descriptor, &status);
    EXPECT_EQ(status.st_size, 5);
    EXPECT_EQ(std::filesystem::file_size(path), 3U);
    ++n_syncs;
    return 0;
  };
  write("newer");
  EXPECT_EQ(n_syncs, 1U);

  instead_of_sync = [](int) { return ENOSPC; };
  EXPECT_THAT([&] { write("too much"); }, testing::ThrowsMessage<dealieti::ExcComputationFailed>(
                                              testing::HasSubstr("No space left")));
  EXPECT_EQ(std::filesystem::file_size(path), 5U);

  instead_of_sync = [](int) { return EINVAL; }; // A file system that cannot sync.
  EXPECT_NO_THROW(write("a"));
  EXPECT_EQ(std::filesystem::file_size(path), 1U);

  instead_of_sync = nullptr;
  EXPECT_EQ(std::filesystem::remove_all(folder), 2U);
}
