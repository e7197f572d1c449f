#pragma once

#include <filesystem>

/// The root of the checkout.
inline std::filesystem::path source_dir()
{
  return DEAL_IETI_SOURCE_DIR;
}

/// Material that is not part of the project. Tests that need it skip when it is absent.
inline std::filesystem::path shared_dir()
{
  return source_dir().parent_path() / "shared";
}
