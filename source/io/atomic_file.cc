#include "io/atomic_file.h"

#include <deal.IETI/base/exceptions.h>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <limits>
#include <random>
#include <system_error>

namespace dealieti::internal
{
namespace
{
/// A hidden file that is removed again unless it has been renamed.
class TemporaryFile
{
public:
  /// The name is random because ranks on several hosts may share the directory.
  explicit TemporaryFile(const std::filesystem::path &directory)
      : path(directory / (".ieti-" + std::to_string(std::random_device()()) + ".partial"))
  {
  }

  TemporaryFile(const TemporaryFile &) = delete;
  TemporaryFile &operator=(const TemporaryFile &) = delete;

  ~TemporaryFile()
  {
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
  }

  std::error_code fill(const std::function<void(std::ostream &)> &write) const
  {
    std::ofstream out;
    out.imbue(std::locale::classic());
    out.precision(std::numeric_limits<double>::max_digits10);
    errno = 0;
    out.open(path, std::ios::binary);
    if (out)
      write(out);
    if (out)
      out.close();
    return out ? std::error_code()
               : std::error_code(errno == 0 ? EIO : errno, std::generic_category());
  }

  /// Without this, a crash of the machine could leave the new name on an empty file.
  std::error_code sync() const
  {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
      return {errno, std::generic_category()};
    int error = EINTR;
    while (error == EINTR)
      error = ::fsync(descriptor) == 0 ? 0 : errno;
    ::close(descriptor);
    const bool is_unsupported = error == EINVAL || error == ENOTSUP || error == ENOSYS;
    return {is_unsupported ? 0 : error, std::generic_category()};
  }

  const std::filesystem::path path;
};
} // namespace

void write_whole_file(const std::filesystem::path &path,
                      const std::function<void(std::ostream &)> &write)
{
  const TemporaryFile temporary(path.parent_path());
  std::error_code error = temporary.fill(write);
  if (!error)
    error = temporary.sync();
  if (!error)
    std::filesystem::rename(temporary.path, path, error);
  if (error)
    fail("cannot write ", path.string(), ": ", error.message());
}

void check_writable(const std::filesystem::path &directory)
{
  std::error_code error;
  if (!directory.empty())
    std::filesystem::create_directories(directory, error);
  if (!error)
    error = TemporaryFile(directory).fill([](std::ostream &out) { out << '\n'; });
  if (error)
    refuse("cannot write in the directory ", directory.string(), ": ", error.message(),
           ". Choose another output directory");
}
} // namespace dealieti::internal
