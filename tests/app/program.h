#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

/// A directory of its own for one test, which is removed afterwards.
class Scratch
{
public:
  Scratch();
  ~Scratch();

  /// Writes a file, and returns its path.
  std::string write(const std::string &name, const std::string &content) const;

  std::filesystem::path path;
};

std::string read_file(const std::filesystem::path &path);

/// Each row by the names of its columns.
using Rows = std::vector<std::map<std::string, std::string>>;

Rows read_csv(const std::filesystem::path &path, char separator = ',');

/// The path of a file in parameters/.
std::string example(const std::string &name);

/// The ieti program, started as a user would start it, with `scratch` as its working directory.
class Program
{
public:
  /// With `n_ranks` above 0 it runs under mpirun.
  Program(const Scratch &scratch, const std::vector<std::string> &arguments,
          unsigned int n_ranks = 0, const std::string &executable = DEAL_IETI_PROGRAM);

  /// Waits for the end, and fills in the members below.
  Program &finish();

  void send(int signal) const;

  /// The exit status, or 128 plus the signal that ended it.
  int status = -1;
  std::string out, err;
  /// Of output/results.csv.
  Rows results;

private:
  std::filesystem::path directory;
  int process = 0;
};

/// Starts the program and waits for its end.
Program run(const Scratch &scratch, const std::vector<std::string> &arguments,
            unsigned int n_ranks = 0);

/// How often `part` occurs in `text`.
unsigned int occurrences(const std::string &text, const std::string &part);
