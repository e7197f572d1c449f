#pragma once

#include "io/text_file.h"

#include <support/paths.h>

/// The text of a file in tests/input/samples.
inline std::string sample(const std::filesystem::path &name)
{
  return dealieti::internal::read_text_file(source_dir() / "tests/input/samples" / name, 100000);
}
