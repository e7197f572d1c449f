#include "job.h"

#include <algorithm>
#include <system_error>

namespace dealieti::internal
{
std::filesystem::path geometry_path(const Settings &settings)
{
  const std::string &name = settings.geometry.file.text;
  std::string from_windows = name;
  std::replace(from_windows.begin(), from_windows.end(), '\\', '/');
  std::error_code ignored;
  for (const std::filesystem::path &directory : settings.search_directories)
    for (const std::string &spelling : {name, from_windows})
      if (exists(directory / spelling, ignored))
        return directory / spelling;
  return settings.search_directories.empty() ? "" : settings.search_directories[0] / name;
}
} // namespace dealieti::internal
