#include "base/cgroups.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>
#include <vector>

namespace dealieti::internal
{
namespace
{
constexpr double no_cgroup_limit = std::numeric_limits<double>::infinity();

bool comma_list_has(const std::string &list, const std::string &item)
{
  return ("," + list + ",").find("," + item + ",") != std::string::npos;
}

/// Where this process is in the hierarchy of a controller, or for none in that of version 2.
std::optional<std::filesystem::path> own_cgroup(const std::filesystem::path &root,
                                                const std::string &controller)
{
  // A line reads "4:cpu,cpuacct:/job/step" or "0::/job/step".
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(file, number, ':') &&
                                               std::getline(file, controllers, ':') &&
                                               std::getline(file, group);)
    if (comma_list_has(controllers, controller))
      return group;
  return {};
}

/// The folders of this process's cgroups and of those of their parents that are mounted.
std::vector<std::filesystem::path> cgroup_folders(const std::filesystem::path &root,
                                                  const std::string &controller)
{
  std::vector<std::filesystem::path> folders;
  // A line reads "33 32 0:30 TOP FOLDER OPTIONS... - TYPE SOURCE CONTROLLERS". In a container the
  // cgroup at the top of the mount need not be that at the top of the hierarchy.
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream stream(line);
    const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
    const auto dash = std::find(words.begin(), words.end(), "-");
    if (dash - words.begin() < 6 || words.end() - dash < 4)
      continue;
    const bool is_version_1 = dash[1] == "cgroup" && comma_list_has(dash[3], controller);
    if (!is_version_1 && dash[1] != "cgroup2")
      continue;
    const auto group = own_cgroup(root, is_version_1 ? controller : "");
    if (!group)
      continue;
    folders.push_back(root / words[4].substr(1));
    for (const std::filesystem::path &part : group->lexically_relative(words[3])) {
      if (part == "." || part == "..")
        break;
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}
} // namespace

std::optional<double> kernel_figure(const std::filesystem::path &path, const std::string &key)
{
  std::ifstream file;
  file.imbue(std::locale::classic());
  file.open(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

double memory_left_by_cgroups(const std::filesystem::path &root)
{
  double left = no_cgroup_limit;
  for (const std::filesystem::path &folder : cgroup_folders(root, "memory")) {
    const auto statistic = [&](const char *key) {
      return kernel_figure(folder / "memory.stat", key);
    };
    // Version 1 also tells the least limit of the parents that are out of sight.
    double limit = statistic("hierarchical_memory_limit").value_or(no_cgroup_limit);
    for (const char *name : {"memory.limit_in_bytes", "memory.max", "memory.high"})
      limit = std::min(limit, kernel_figure(folder / name).value_or(no_cgroup_limit));
    // Cached files do not count, since the kernel gives them up.
    const double used = statistic("total_rss").value_or(statistic("anon").value_or(0)) +
                        statistic("total_shmem").value_or(statistic("shmem").value_or(0));
    left = std::min(left, std::max(0., limit - used));
  }
  return left;
}

double cores_allowed_by_cgroups(const std::filesystem::path &root)
{
  double cores = no_cgroup_limit;
  for (const std::filesystem::path &folder : cgroup_folders(root, "cpu")) {
    // No limit is a quota of -1 in version 1, and of "max" in version 2.
    double quota = 0;
    double period = 0;
    if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
      quota = kernel_figure(folder / "cpu.cfs_quota_us").value_or(0);
      period = kernel_figure(folder / "cpu.cfs_period_us").value_or(0);
    }
    if (quota > 0 && period > 0)
      cores = std::min(cores, quota / period);
  }
  return cores;
}
} // namespace dealieti::internal
