#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Which cells of the paper's tables to run.
struct PaperSelection
{
  std::vector<unsigned int> tables, degrees;
  /// 0 for all.
  unsigned int n_rows = 0;
  /// Only those where its authors ran out of memory.
  bool out_of_memory = false;
};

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
