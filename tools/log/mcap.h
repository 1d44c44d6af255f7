#pragma once

#include <cstdint>
#include <string_view>
#include "tools/inputs/log_signature.h"

/// What the writer and the reader of MCAP files agree on.
namespace fourway::tools::mcap {

/// The opcode and the length of the body.
inline constexpr std::uint64_t kPrefixBytes = 9;

enum class Op : std::uint8_t {
  kHeader = 0x01,
  kFooter,
  kSchema,
  kChannel,
  kMessage,
  kChunk,
  kMessageIndex,
  kChunkIndex,
  kAttachment,
  kAttachmentIndex,
  kStatistics,
  kMetadata,
  kMetadataIndex,
  kSummaryOffset,
  kDataEnd,
};

enum class ChannelId : std::uint16_t {};

/// Carries a CRC-32 on over more bytes. It starts from 0.
std::uint32_t crc32_of(std::string_view bytes, std::uint32_t so_far = 0);

}  // namespace fourway::tools::mcap
