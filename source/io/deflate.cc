#include "io/deflate.h"

#include "base/vector_kernels.h"

#include <boost/predef/other/endian.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>

namespace dealieti::internal
{
namespace
{
// The format has one alphabet for bytes, the end and the lengths of repeats, and one for their
// distances. Here the second follows the first.
constexpr unsigned int end_symbol = 256;
constexpr unsigned int first_distance_symbol = 286;
constexpr unsigned int n_deflate_symbols = first_distance_symbol + 30;
constexpr unsigned int longest_code = 15;
constexpr std::size_t shortest_repeat = 3;
constexpr std::size_t longest_repeat = 258;
constexpr std::size_t furthest_repeat = 32768;

std::uint64_t as_little_endian(const std::uint64_t word)
{
  return BOOST_ENDIAN_BIG_BYTE ? __builtin_bswap64(word) : word;
}

std::uint64_t load_word(const unsigned char *bytes)
{
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return as_little_endian(word);
}

/// How many of the next eight bytes are the same as `distance` earlier.
unsigned int count_repeated(const unsigned char *bytes, const std::size_t distance)
{
  const std::uint64_t difference = load_word(bytes) ^ load_word(bytes - distance);
  return difference == 0 ? 8 : __builtin_ctzll(difference) / 8;
}

/// A symbol in the lowest 9 bits, the number of its extra bits in the next 7, and then those.
using DeflateToken = std::uint32_t;

/// Lengths and distances are coded like floating-point numbers: the symbol holds the exponent and
/// `n_leading` bits after the highest, and the extra bits hold the rest.
DeflateToken number_token(const unsigned int first_symbol, const unsigned int n_leading,
                          const unsigned int number)
{
  const unsigned int n_extra = 31 - __builtin_clz(number | 1U << n_leading) - n_leading;
  return (first_symbol + (n_extra << n_leading) + (number >> n_extra)) | n_extra << 9U |
         (number & ((1U << n_extra) - 1)) << 16U;
}

using SymbolCounts = std::array<std::uint32_t, n_deflate_symbols>;

/// Takes at each byte the longest of the likely repeats, or else the byte. Returns the end of the
/// tokens, of which there are at most `n` + 1.
template <unsigned int n_distances, bool search>
DeflateToken *find_tokens(const unsigned char *bytes, const std::size_t n,
                          const std::array<unsigned int, 3> distances, DeflateToken *tokens,
                          SymbolCounts &counts)
{
  const auto add = [&](const DeflateToken token) {
    ++counts[token & 511U];
    *tokens++ = token;
  };
  // By a hash of four bytes, where they were last seen.
  std::array<std::uint32_t, search ? 4096 : 1> last_seen{};
  std::size_t i = 0;
  while (i + 8 <= n) {
    std::size_t length = 0;
    std::size_t distance = 0;
    const auto consider = [&](const std::size_t candidate) {
      const std::size_t found = count_repeated(bytes + i, candidate);
      distance = found > length ? candidate : distance;
      length = std::max(length, found);
    };
    for (unsigned int d = 0; d < n_distances; ++d)
      if (distances[d] <= i)
        consider(distances[d]);
    if constexpr (search) {
      const std::uint32_t hash = std::uint32_t(load_word(bytes + i)) * 2654435761U >> 20U;
      if (const std::size_t back = i - std::exchange(last_seen[hash], i);
          back > 0 && back <= furthest_repeat)
        consider(back);
    }
    if (length < shortest_repeat) {
      add(bytes[i++]);
      continue;
    }
    for (std::size_t more = length; more == 8 && length < longest_repeat && i + length + 8 <= n;)
      length += more = count_repeated(bytes + i + length, distance);
    length = std::min(length, longest_repeat);
    add(length == longest_repeat ? first_distance_symbol - 1
                                 : number_token(end_symbol + 1, 2, length - shortest_repeat));
    add(number_token(first_distance_symbol, 1, distance - 1));
    i += length;
  }
  while (i < n)
    add(bytes[i++]);
  add(end_symbol);
  return tokens;
}

struct HuffmanCode
{
  /// The first bit is the lowest.
  std::uint16_t bits = 0;
  std::uint16_t length = 0;
};

std::uint16_t reverse_bits(const unsigned int bits, const unsigned int length)
{
  unsigned int result = 0;
  for (unsigned int i = 0; i < length; ++i)
    result = result << 1U | (bits >> i & 1U);
  return result;
}

/// The depths of the leaves of Huffman's tree for two or more weights in rising order.
std::vector<unsigned int> huffman_depths(std::vector<std::uint64_t> weights)
{
  // Joined nodes arise in rising order too, so the lightest is the next leaf or the next of those.
  const std::size_t n = weights.size();
  std::vector<unsigned int> parents(2 * n - 1);
  for (std::size_t leaf = 0, joined = n, node = n; node < parents.size(); ++node) {
    weights.push_back(0);
    for (unsigned int child = 0; child < 2; ++child) {
      const std::size_t lightest =
          leaf < n && (joined == node || weights[leaf] <= weights[joined]) ? leaf++ : joined++;
      weights[node] += weights[lightest];
      parents[lightest] = node;
    }
  }
  std::vector<unsigned int> depths(parents.size());
  for (std::size_t node = parents.size() - 1; node-- > 0;)
    depths[node] = depths[parents[node]] + 1;
  depths.resize(n);
  return depths;
}

/// The canonical codes of one alphabet.
void make_codes(const std::uint32_t *counts, const unsigned int n_symbols, HuffmanCode *codes)
{
  std::vector<std::pair<std::uint32_t, unsigned int>> used;
  for (unsigned int symbol = 0; symbol < n_symbols; ++symbol)
    if (counts[symbol] > 0 || symbol < 2) // A tree needs two leaves.
      used.emplace_back(counts[symbol], symbol);
  std::sort(used.begin(), used.end());

  // Raising the lowest weights flattens a tree that is too deep.
  std::vector<unsigned int> depths;
  for (std::uint64_t least = 1;
       depths.empty() || *std::max_element(depths.begin(), depths.end()) > longest_code;
       least *= 4) {
    std::vector<std::uint64_t> weights(used.size());
    for (std::size_t i = 0; i < used.size(); ++i)
      weights[i] = std::max<std::uint64_t>(used[i].first, least);
    depths = huffman_depths(std::move(weights));
  }

  std::array<unsigned int, longest_code + 2> next{};
  for (std::size_t i = 0; i < used.size(); ++i) {
    codes[used[i].second].length = depths[i];
    ++next[depths[i] + 1];
  }
  for (unsigned int length = 1; length <= longest_code; ++length)
    next[length] = 2 * (next[length] + next[length - 1]);
  for (HuffmanCode *code = codes; code < codes + n_symbols; ++code)
    if (code->length > 0)
      code->bits = reverse_bits(next[code->length]++, code->length);
}

/// Appends bits, the lowest first. It needs eight bytes of room beyond them.
struct BitWriter
{
  void put(const std::uint64_t bits, const unsigned int n_bits)
  {
    pending |= bits << n_pending;
    n_pending += n_bits;
    const std::uint64_t word = as_little_endian(pending);
    std::memcpy(next, &word, sizeof word);
    next += n_pending / 8;
    pending >>= n_pending & ~7U;
    n_pending %= 8;
  }

  unsigned char *next;
  std::uint64_t pending = 0;
  unsigned int n_pending = 0;
};

/// Two tokens at a time, of at most 28 bits each, since each put() waits for the last.
DEAL_IETI_VECTORIZED BitWriter put_tokens(BitWriter out, const DeflateToken *token,
                                          const DeflateToken *end, const HuffmanCode *codes)
{
  const auto coded = [codes](const DeflateToken one) {
    const HuffmanCode code = codes[one & 511U];
    return std::pair<std::uint64_t, unsigned int>(code.bits | (one >> 16U) << code.length,
                                                  code.length + (one >> 9U & 127U));
  };
  for (; end - token >= 2; token += 2) {
    const auto [first, n_first] = coded(token[0]);
    const auto [second, n_second] = coded(token[1]);
    out.put(first | second << n_first, n_first + n_second);
  }
  if (token != end)
    out.put(coded(*token).first, coded(*token).second);
  return out;
}

/// Adler's checksum: a = 1 + Σ x_i and b = n + Σ (n - i) x_i. Unlike zlib's, it is vectorised.
DEAL_IETI_VECTORIZED std::uint32_t adler_sum(const unsigned char *bytes, const std::size_t n)
{
  constexpr std::uint64_t modulus = 65521;
  // So many weighted bytes fit in an int.
  constexpr std::size_t most_bytes = 4096;
  std::uint64_t a = 1;
  std::uint64_t b = 0;
  for (std::size_t first = 0; first < n; first += most_bytes) {
    const auto length = static_cast<std::int16_t>(std::min(most_bytes, n - first));
    std::int32_t sum = 0;
    std::int32_t weighted_sum = 0;
    std::int16_t weight = length;
    for (int i = 0; i < length; ++i, --weight) {
      sum += bytes[first + i];
      weighted_sum += weight * static_cast<std::int16_t>(bytes[first + i]);
    }
    b = (b + a * length + weighted_sum) % modulus;
    a = (a + sum) % modulus;
  }
  return b << 16U | a;
}
} // namespace

std::vector<unsigned char> compress_bytes(const unsigned char *bytes, const std::size_t n_bytes,
                                          const LikelyRepeats &repeats)
{
  std::array<unsigned int, 3> distances = repeats.distances;
  for (unsigned int &distance : distances)
    if (distance == 0 || distance > furthest_repeat)
      distance = &distance == distances.data() ? 1 : distances[0];
  const bool has_several = distances[1] != distances[0] || distances[2] != distances[0];
  const auto find = repeats.search ? (has_several ? find_tokens<3, true> : find_tokens<1, true>)
                                   : (has_several ? find_tokens<3, false> : find_tokens<1, false>);
  // Unlike a vector, this leaves the part that is not needed untouched.
  const std::unique_ptr<DeflateToken[]> tokens(new DeflateToken[n_bytes + 1]);
  SymbolCounts counts{};
  const DeflateToken *const end = find(bytes, n_bytes, distances, tokens.get(), counts);

  std::array<HuffmanCode, n_deflate_symbols> codes{};
  make_codes(counts.data(), first_distance_symbol, codes.data());
  make_codes(&counts[first_distance_symbol], n_deflate_symbols - first_distance_symbol,
             &codes[first_distance_symbol]);
  std::size_t most_bits = 0;
  for (unsigned int symbol = 0; symbol < n_deflate_symbols; ++symbol)
    most_bits += std::size_t{counts[symbol]} * (codes[symbol].length + (symbol > 256 ? 13 : 0));
  std::vector<unsigned char> result(most_bits / 8 + n_deflate_symbols);

  BitWriter out{result.data()};
  out.put(0x0178, 16); // Deflate with a window of 32 kB.
  out.put(0b101, 3);   // The last block, with codes of its own.
  out.put(first_distance_symbol - 257, 5);
  out.put(n_deflate_symbols - first_distance_symbol - 1, 5);
  // The lengths of the codes are coded too: the three symbols for runs are not used, and the 16
  // lengths take four bits each.
  out.put(19 - 4, 4);
  for (unsigned int symbol = 0; symbol < 19; ++symbol)
    out.put(symbol < 3 ? 0 : 4, 3);
  for (const HuffmanCode &code : codes)
    out.put(reverse_bits(code.length, 4), 4);
  out = put_tokens(out, tokens.get(), end, codes.data());
  out.put(0, (8 - out.n_pending) % 8);
  out.put(__builtin_bswap32(adler_sum(bytes, n_bytes)), 32);
  result.resize(out.next - result.data());
  return result;
}
} // namespace dealieti::internal
