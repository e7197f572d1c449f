#pragma once

#include "paper_tables.h"

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// What the user asked for.
struct CommandLine
{
  enum class Action
  {
    solve,
    check,
    paper,
    /// Print `text` and end.
    print,
    /// End with `text` as the error.
    refuse
  };

  Action action = Action::solve;
  std::string text;
  std::filesystem::path file;
  std::filesystem::path output = "output";
  std::vector<std::string> overrides;
  /// For each rank. 0 for its share of the cores.
  unsigned int threads = 0;
  PaperSelection paper;
};

/// Reads the arguments after the program's name. Throws ExcInvalidInput.
CommandLine parse_command_line(const std::vector<std::string> &arguments);
} // namespace dealieti::internal
