#pragma once

#include "settings.h"

namespace dealieti::internal
{
/// Whether the Magnetostatics section takes the place of Problem/Coefficient and Problem/Source.
bool is_magnetostatic(const Settings &settings);

/// Throws a refusal of the library again, after the file, line and entry that its option comes
/// from, or after the parameter file if it names no option.
[[noreturn]] void refuse_with_origin(const ExcInvalidInput &error, const Settings &settings);
} // namespace dealieti::internal
