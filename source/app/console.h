#pragma once

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/cycle_result.h>

#include <chrono>
#include <functional>
#include <iosfwd>
#include <optional>

namespace dealieti::internal
{
/// As in "1 rank" and "2 ranks".
std::string counted(std::size_t count, const std::string &noun);

/// Shows how far a long phase has got: a bar on a terminal, and a line now and then in a log.
class ProgressDisplay
{
public:
  ProgressDisplay(std::ostream &out, bool is_terminal);
  ~ProgressDisplay();

  /// `seconds` is the time on any clock. A phase that ends quickly shows nothing, unless such
  /// phases have long followed each other.
  void update(const std::string &phase, double done, double seconds);

  /// Takes the bar away, so that other text can follow.
  void clear();

private:
  void erase_bar();

  std::ostream &out;
  bool is_terminal;
  bool has_bar = false;
  std::string current_phase;
  double next_showing = 0;
  /// When the first phase after the last line began.
  std::optional<double> quiet_since;
};

/// Results go to standard output, and warnings and progress to standard error.
class Console
{
public:
  /// Only one rank should print.
  explicit Console(bool prints);

  /// Prints the arguments as one line.
  template <typename... Parts>
  void print(const Parts &...parts)
  {
    print_line(concatenate(parts...));
  }

  void warn(const std::string &text);

  /// One line, with the names of the columns before that of cycle 0.
  void print_cycle(const CycleResult &result, bool with_modes, bool with_energy_error);

  /// For AdaptiveSolver. The console must outlive it.
  std::function<void(const std::string &, double)> progress_callback();

private:
  void print_line(const std::string &text);

  bool prints;
  ProgressDisplay progress;
};
} // namespace dealieti::internal
