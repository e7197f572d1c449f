#pragma once

#include <deal.IETI/base/config.h>

#include <sstream>
#include <stdexcept>
#include <string>

namespace dealieti
{
/// A geometry, parameter or function that cannot be used. The text names the cause.
class ExcInvalidInput : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;

  /// With the option at fault.
  ExcInvalidInput(const std::string &text, std::string option)
      : std::runtime_error(text), option_name(std::move(option))
  {
  }

  /// The member of a problem or of an `AdditionalData` that is at fault, such as `neumann` or
  /// `knot_spans`. Empty if it is no single one.
  const std::string &option() const { return option_name; }

private:
  std::string option_name;
};

/// A computation that could not be completed, such as factoring an indefinite matrix.
class ExcComputationFailed : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// A patch would get too small for p4est or for floating point. The mesh is as it was before.
class ExcRefinementLimit : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

namespace internal
{
/// The arguments, printed one after the other.
template <typename... Parts>
std::string concatenate(const Parts &...parts)
{
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

/// Throws ExcInvalidInput with the arguments as its text.
template <typename... Parts>
[[noreturn]] void refuse(const Parts &...parts)
{
  throw ExcInvalidInput(concatenate(parts...));
}

/// The same, and names the option at fault.
template <typename... Parts>
[[noreturn]] void refuse_option(const std::string &option, const Parts &...parts)
{
  throw ExcInvalidInput(concatenate(parts...), option);
}

/// Throws ExcComputationFailed with the arguments as its text.
template <typename... Parts>
[[noreturn]] void fail(const Parts &...parts)
{
  throw ExcComputationFailed(concatenate(parts...));
}

/// Runs `work`, and puts `context` before the text of an ExcInvalidInput from it.
template <typename Work>
auto in_context(const std::string &context, const Work &work)
{
  try {
    return work();
  } catch (const ExcInvalidInput &error) {
    refuse_option(error.option(), context, ": ", error.what());
  }
}

/// What went wrong, without the source location and stack trace that deal.II adds.
std::string describe(const std::exception &error);
} // namespace internal
} // namespace dealieti
