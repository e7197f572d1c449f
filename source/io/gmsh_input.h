#pragma once

#include "io/line_reader.h"

#include <cstdint>
#include <string>

namespace dealieti::internal
{
/// The lines and numbers of a Gmsh file. Both encodings have the same numbers in the same order:
/// text has a line for each record, and a binary file has nothing between them.
class GmshInput
{
public:
  virtual ~GmshInput() = default;

  virtual bool is_binary() const = 0;
  virtual bool at_end() const = 0;
  /// The line or the byte that has been reached.
  virtual std::size_t place() const = 0;

  /// The next line, of those that are text in both encodings.
  virtual std::string line(const char *what) = 0;
  /// Moves past the line that ends a section which is not read. `end` is in lower case.
  virtual void skip_to(const std::string &end) = 0;
  /// Reads what follows the version, given the size of a number that the file states.
  virtual void start(bool is_marked_binary, std::size_t data_size) = 0;

  /// Starts a record, which should hold `what`.
  virtual void record(const char *what) = 0;
  /// The same, unless the line holds more.
  virtual void record_or_rest(const char *what) = 0;
  /// A C `int` without its sign, which gives only an orientation.
  virtual std::size_t integer() = 0;
  /// A C `size_t`.
  virtual std::size_t size() = 0;
  virtual double real() = 0;
};

/// A file in ASCII. It keeps a reference to the text.
class GmshText final : public GmshInput
{
public:
  explicit GmshText(const std::string_view text) : lines(text) {}

  bool is_binary() const override { return false; }

  bool at_end() const override { return lines.at_end(); }

  std::size_t place() const override { return lines.line_number(); }

  std::string line(const char *what) override;
  void skip_to(const std::string &end) override;
  void start(bool is_marked_binary, std::size_t data_size) override;
  void record(const char *what) override;
  void record_or_rest(const char *what) override;
  std::size_t integer() override;
  std::size_t size() override;
  double real() override;

private:
  LineReader lines;
  std::size_t n_words = 0;
  std::size_t n_taken = 0;
};

/// A binary file in either byte order. It keeps a reference to the bytes.
class GmshBytes final : public GmshInput
{
public:
  explicit GmshBytes(const std::string_view bytes) : bytes(bytes) {}

  bool is_binary() const override { return true; }

  bool at_end() const override { return trim(bytes.substr(position)).empty(); }

  std::size_t place() const override { return position; }

  std::string line(const char *what) override;
  void skip_to(const std::string &end) override;
  void start(bool is_marked_binary, std::size_t data_size) override;

  void record(const char *what) override { content = what; }

  void record_or_rest(const char *what) override { content = what; }

  std::size_t integer() override;
  std::size_t size() override;
  double real() override;

private:
  std::uint64_t take(std::size_t n_bytes);
  [[noreturn]] void refuse_end() const;

  std::string_view bytes;
  std::size_t position = 0;
  std::size_t size_width = 8;
  bool is_big_endian = false;
  const char *content = "";
};
} // namespace dealieti::internal
