#pragma once

#include <cstdio>
#include <map>
#include <memory>
#include <string>

#include "common/io/bytes.h"
#include "tools/log/mcap.h"

namespace fourway::tools::mcap {

struct Channel {
  std::string_view topic;
  std::string_view encoding;
  /// A JSON Schema, for channels of JSON.
  std::string_view schema_name = {};
  std::string schema = {};
};

/// Writes an indexed, zstd-compressed file. Unlike other outputs it has its own name from the
/// start, so that what was flushed survives a crash. Failures throw OutputError.
class Writer {
 public:
  Writer(std::string path, std::string_view library);

  ChannelId add_channel(const Channel& channel);
  void add_message(ChannelId channel, std::uint64_t time_ns, std::string_view payload);
  void add_attachment(std::string_view name, std::string_view media_type, std::string_view data);
  void add_metadata(std::string_view name, const std::map<std::string, std::string>& entries);
  /// Hands the messages so far to the operating system, as one chunk.
  void flush();
  /// Writes the index. Without this, the file reads as cut short.
  void finish();

 private:
  /// The records of one kind in the summary.
  struct Group {
    ByteWriter records;
    std::uint32_t count = 0;
  };

  void write(std::string_view bytes);
  void summarise(Op op, const ByteWriter& body);
  void write_chunk();
  void summarise_statistics();
  [[noreturn]] void fail() const;

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint64_t offset_ = 0;
  std::uint32_t crc_ = 0;

  ByteWriter chunk_;
  std::map<ChannelId, ByteWriter> chunk_index_;
  std::uint64_t chunk_start_ns_ = 0;
  std::uint64_t first_ns_ = 0;
  std::uint64_t last_ns_ = 0;
  std::map<ChannelId, std::uint64_t> message_counts_;
  std::map<Op, Group> summary_;
};

}  // namespace fourway::tools::mcap
