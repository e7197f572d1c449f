#include "program.h"

#include "support/paths.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <sstream>

namespace fs = std::filesystem;

namespace
{
std::vector<std::string> current_environment()
{
  std::vector<std::string> variables;
  for (char **variable = environ; *variable != nullptr; ++variable)
    variables.emplace_back(*variable);
  return variables;
}

/// From before main(): what MPI adds later would make a child take itself for one of our ranks.
const std::vector<std::string> first_environment = current_environment();

std::vector<char *> pointers_to(std::vector<std::string> &words)
{
  std::vector<char *> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string &word : words)
    pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> cells_of(const std::string &line, const char separator)
{
  std::vector<std::string> cells;
  std::istringstream stream(line + separator);
  for (std::string cell; std::getline(stream, cell, separator);)
    cells.push_back(cell);
  return cells;
}
} // namespace

Scratch::Scratch()
{
  std::string name = fs::temp_directory_path() / "ieti-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw std::runtime_error("cannot create " + name);
  path = name;
}

Scratch::~Scratch()
{
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

std::string Scratch::write(const std::string &name, const std::string &content) const
{
  fs::create_directories((path / name).parent_path());
  std::ofstream(path / name, std::ios::binary) << content;
  return path / name;
}

std::string read_file(const fs::path &path)
{
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

Rows read_csv(const fs::path &path, const char separator)
{
  std::istringstream lines(read_file(path));
  std::string line;
  std::getline(lines, line);
  const std::vector<std::string> columns = cells_of(line, separator);
  Rows rows;
  while (std::getline(lines, line)) {
    const std::vector<std::string> cells = cells_of(line, separator);
    if (cells.size() != columns.size())
      throw std::runtime_error("a row does not match the header: " + line);
    rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i)
      rows.back()[columns[i]] = cells[i];
  }
  return rows;
}

std::string example(const std::string &name)
{
  return source_dir() / "parameters" / name;
}

Program::Program(const Scratch &scratch, const std::vector<std::string> &arguments,
                 const unsigned int n_ranks, const std::string &executable)
    : directory(scratch.path)
{
  std::vector<std::string> words;
  if (n_ranks > 0)
    words = {DEAL_IETI_MPIEXEC, "-n", std::to_string(n_ranks)};
  words.push_back(executable);
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<std::string> environment = first_environment;

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, directory.c_str());
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, "out", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_addopen(&actions, 2, "err", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  // A shell has its background jobs ignore interrupts, and the program would inherit that.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawnp(&process, words[0].c_str(), &actions, &attributes,
                                 pointers_to(words).data(), pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::runtime_error("cannot start " + words[0]);
}

Program &Program::finish()
{
  int how = 0;
  waitpid(process, &how, 0);
  status = WIFEXITED(how) ? WEXITSTATUS(how) : 128 + WTERMSIG(how);
  out = read_file(directory / "out");
  err = read_file(directory / "err");
  results = read_csv(directory / "output" / "results.csv");
  return *this;
}

void Program::send(const int signal) const
{
  kill(process, signal);
}

Program run(const Scratch &scratch, const std::vector<std::string> &arguments,
            const unsigned int n_ranks)
{
  return Program(scratch, arguments, n_ranks).finish();
}

unsigned int occurrences(const std::string &text, const std::string &part)
{
  unsigned int count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}
