#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace dealieti::internal
{
/// The bytes that this process's cgroups, of version 1 or 2, and all their parents still leave.
/// Infinity if they set no limit. `root` is the folder that holds `proc` and `sys`.
double memory_left_by_cgroups(const std::filesystem::path &root = "/");

/// The same for their quotas of processor time, in cores.
double cores_allowed_by_cgroups(const std::filesystem::path &root = "/");

/// The number after `key` in one of the kernel's files of words, or its first word for no key.
std::optional<double> kernel_figure(const std::filesystem::path &path, const std::string &key = "");
} // namespace dealieti::internal
