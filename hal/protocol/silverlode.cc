#include "hal/protocol/silverlode.h"

#include <fmt/core.h>

#include <utility>

#include "common/text/words.h"

namespace fourway::hal::silverlode {
namespace {

/// The same address, in decimal one way and in hexadecimal the other.
constexpr std::string_view kRequestAddress = "@16";
constexpr std::string_view kReplyAddress = "10";

bool is_data(const Reply& reply, Code code, std::size_t words) {
  return reply.kind == Reply::Kind::kData && reply.words.size() == 1 + words &&
         reply.words[0] == static_cast<std::uint16_t>(code);
}

}  // namespace

std::string encode(const Request& request) {
  std::string line = fmt::format("{} {}", kRequestAddress, static_cast<int>(request.code));
  for (const std::int32_t argument : request.arguments) line += fmt::format(" {}", argument);
  return line + '\r';
}

std::string encode(const Reply& reply) {
  std::string line = fmt::format("{} {}", static_cast<char>(reply.kind), kReplyAddress);
  for (const std::uint16_t word : reply.words) line += fmt::format(" {:04X}", word);
  return line + '\r';
}

std::optional<Request> decode_request(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  if (words.size() < 2 || words[0] != kRequestAddress) return std::nullopt;
  const std::optional<std::int64_t> code = parse_integer(words[1]);
  if (!code || !std::in_range<std::uint16_t>(*code)) return std::nullopt;
  Request request{static_cast<Code>(*code), {}};
  for (std::size_t i = 2; i < words.size(); ++i) {
    const std::optional<std::int64_t> argument = parse_integer(words[i]);
    if (!argument || !std::in_range<std::int32_t>(*argument)) return std::nullopt;
    request.arguments.push_back(static_cast<std::int32_t>(*argument));
  }
  return request;
}

std::optional<Reply> decode_reply(std::string_view line) {
  constexpr std::size_t kWordDigits = 4;
  const std::vector<std::string_view> words = split_words(line);
  if (words.size() < 2 || words[1] != kReplyAddress ||
      (words[0] != "*" && words[0] != "#" && words[0] != "!"))
    return std::nullopt;
  Reply reply{static_cast<Reply::Kind>(words[0].front()), {}};
  for (std::size_t i = 2; i < words.size(); ++i) {
    const std::optional<std::uint32_t> word = parse_hex(words[i]);
    if (!word || words[i].size() != kWordDigits) return std::nullopt;
    reply.words.push_back(static_cast<std::uint16_t>(*word));
  }
  return reply;
}

Reply register_reply(std::int32_t value) {
  const auto bits = static_cast<std::uint32_t>(value);
  return {Reply::Kind::kData,
          {static_cast<std::uint16_t>(Code::kReadRegister), static_cast<std::uint16_t>(bits >> 16U),
           static_cast<std::uint16_t>(bits)}};
}

std::optional<std::int32_t> register_in(const Reply& reply) {
  if (!is_data(reply, Code::kReadRegister, 2)) return std::nullopt;
  return static_cast<std::int32_t>(std::uint32_t{reply.words[1]} << 16U | reply.words[2]);
}

std::optional<std::uint16_t> status_in(const Reply& reply) {
  return is_data(reply, Code::kStatus, 1) ? std::optional(reply.words[1]) : std::nullopt;
}

}  // namespace fourway::hal::silverlode
