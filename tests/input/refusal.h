#pragma once

#include <gmock/gmock.h>

#include <deal.IETI/base/exceptions.h>

#include <string>

/// The text of the ExcInvalidInput that `work` throws, or "accepted".
template <typename Work>
std::string refusal(const Work &work)
{
  try {
    work();
  } catch (const dealieti::ExcInvalidInput &error) {
    return error.what();
  }
  return "accepted";
}

/// Matches a text that holds all the parts.
template <typename... Parts>
auto mentions(const Parts &...parts)
{
  return testing::AllOf(testing::HasSubstr(parts)...);
}
