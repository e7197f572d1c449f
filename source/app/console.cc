#include "console.h"

#include <unistd.h>

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace dealieti::internal
{
std::string counted(const std::size_t count, const std::string &noun)
{
  return concatenate(count, " ", noun, count == 1 ? "" : "s");
}

ProgressDisplay::ProgressDisplay(std::ostream &out, const bool is_terminal)
    : out(out), is_terminal(is_terminal)
{
}

ProgressDisplay::~ProgressDisplay()
{
  clear();
}

void ProgressDisplay::update(const std::string &phase, const double done, const double seconds)
{
  constexpr unsigned int width = 30;
  if (phase != current_phase) {
    current_phase = phase;
    quiet_since = quiet_since.value_or(seconds);
    next_showing =
        std::min(seconds + (is_terminal ? 0.3 : 3), *quiet_since + (is_terminal ? 2 : 10));
  }
  if (done >= 1) {
    current_phase.clear();
    erase_bar();
  } else if (seconds >= next_showing) {
    const double share = std::max(0., done);
    const auto percent = static_cast<unsigned int>(100 * share);
    const auto filled = static_cast<unsigned int>(width * share);
    if (is_terminal)
      out << "\r\033[K[" << std::string(filled, '#') << std::string(width - filled, '.') << "] "
          << percent << "% " << phase << std::flush;
    else
      out << concatenate("  ", phase, ": ", percent, "%\n") << std::flush;
    has_bar = is_terminal;
    if (!is_terminal)
      quiet_since = seconds;
    next_showing = seconds + (is_terminal ? 0.1 : 10);
  }
}

void ProgressDisplay::clear()
{
  quiet_since.reset();
  erase_bar();
}

void ProgressDisplay::erase_bar()
{
  if (has_bar)
    out << "\r\033[K" << std::flush;
  has_bar = false;
}

Console::Console(const bool prints)
    : prints(prints), progress(std::cerr, isatty(STDERR_FILENO) != 0)
{
}

void Console::print_line(const std::string &text)
{
  progress.clear();
  if (prints)
    std::cout << text << std::endl;
}

void Console::warn(const std::string &text)
{
  progress.clear();
  if (prints)
    std::cerr << "ieti: warning: " + text + "\n";
}

void Console::print_cycle(const CycleResult &result, const bool with_modes,
                          const bool with_energy_error)
{
  std::ostringstream names;
  std::ostringstream values;
  const auto column = [&](const char *name, const int width, const std::string &value) {
    names << std::setw(width) << name << ' ';
    values << std::setw(width) << value << ' ';
  };
  const auto error_column = [&](const char *name, const std::optional<double> &value) {
    if (value)
      column(name, 10, concatenate(std::scientific, std::setprecision(3), *value));
  };
  column("cycle", 5, concatenate(result.cycle));
  column("patches", 8, concatenate(result.n_patches));
  column("functions", 10, concatenate(result.n_dofs));
  if (with_modes)
    column("modes", 7, concatenate(result.n_modes));
  if (result.nonlinear_steps > 0)
    column("steps", 6, concatenate(result.nonlinear_steps));
  column("iterations", 10, concatenate(result.iterations));
  column("condition", 10,
         result.condition ? concatenate(std::setprecision(4), *result.condition) : "-");
  column("energy norm", 16, concatenate(std::setprecision(10), result.energy_norm));
  error_column("estimate", result.estimate);
  if (with_energy_error)
    column("energy error", 12,
           concatenate(std::scientific, std::setprecision(2), result.energy_error.value_or(0)));
  error_column("L2 error", result.l2_error);
  error_column("H1 error", result.h1_error);
  if (result.cycle == 0)
    print(names.str(), " seconds");
  print(values.str(), std::fixed, std::setprecision(2), std::setw(8), result.seconds);
}

std::function<void(const std::string &, double)> Console::progress_callback()
{
  if (!prints)
    return {};
  return [this](const std::string &phase, const double done) {
    const std::chrono::duration<double> now = std::chrono::steady_clock::now().time_since_epoch();
    progress.update(phase, done, now.count());
  };
}
} // namespace dealieti::internal
