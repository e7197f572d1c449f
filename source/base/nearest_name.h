#pragma once

#include <deal.IETI/base/config.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
/// The name that `word` is most likely a misspelling of, or an empty string if none is near.
std::string nearest_name(const std::string &word, const std::vector<std::string> &names);
} // namespace dealieti::internal
