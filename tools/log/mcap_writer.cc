#include "tools/log/mcap_writer.h"

#include <zstd.h>

#include <cerrno>
#include <system_error>

#include "common/text/errors.h"

namespace fourway::tools::mcap {
namespace {

constexpr int kCompressionLevel = 3;
constexpr std::string_view kCompression = "zstd";

std::string record(Op op, const ByteWriter& body) {
  return ByteWriter().put(op).counted<std::uint64_t>(body.bytes()).bytes();
}

std::string compress(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), kCompressionLevel);
  if (ZSTD_isError(size) != 0)
    throw OutputError(std::string("cannot compress the log: ") + ZSTD_getErrorName(size));
  packed.resize(size);
  return packed;
}

}  // namespace

Writer::Writer(std::string path, std::string_view library)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "wb"), &std::fclose) {
  if (!file_) fail();
  write(kMagic);
  write(record(Op::kHeader, ByteWriter().counted("").counted(library)));
}

void Writer::fail() const {
  throw OutputError(located(path_, 0, "cannot write: " + std::generic_category().message(errno)));
}

void Writer::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) fail();
  offset_ += bytes.size();
  crc_ = crc32_of(bytes, crc_);
}

void Writer::summarise(Op op, const ByteWriter& body) {
  summary_[op].records.raw(record(op, body));
  ++summary_[op].count;
}

ChannelId Writer::add_channel(const Channel& channel) {
  std::uint16_t schema_id = 0;
  if (!channel.schema.empty()) {
    schema_id = static_cast<std::uint16_t>(summary_[Op::kSchema].count + 1);
    ByteWriter schema;
    schema.put(schema_id)
        .counted(channel.schema_name)
        .counted("jsonschema")
        .counted(channel.schema);
    write(record(Op::kSchema, schema));
    summarise(Op::kSchema, schema);
  }
  const auto id = static_cast<ChannelId>(summary_[Op::kChannel].count + 1);
  ByteWriter body;
  body.put(id, schema_id).counted(channel.topic).counted(channel.encoding).counted("");
  write(record(Op::kChannel, body));
  summarise(Op::kChannel, body);
  return id;
}

void Writer::add_message(ChannelId channel, std::uint64_t time_ns, std::string_view payload) {
  if (message_counts_.empty()) first_ns_ = time_ns;
  if (chunk_index_.empty()) chunk_start_ns_ = time_ns;
  last_ns_ = time_ns;
  chunk_index_[channel].put(time_ns, std::uint64_t{chunk_.bytes().size()});
  const auto sequence = static_cast<std::uint32_t>(message_counts_[channel]++);
  chunk_.raw(
      record(Op::kMessage, ByteWriter().put(channel, sequence, time_ns, time_ns).raw(payload)));
}

void Writer::add_attachment(std::string_view name, std::string_view media_type,
                            std::string_view data) {
  ByteWriter body;
  body.put(last_ns_, last_ns_).counted(name).counted(media_type).counted<std::uint64_t>(data);
  body.put(crc32_of(body.bytes()));
  summarise(Op::kAttachmentIndex, ByteWriter()
                                      .put(offset_, kPrefixBytes + body.bytes().size(), last_ns_,
                                           last_ns_, std::uint64_t{data.size()})
                                      .counted(name)
                                      .counted(media_type));
  write(record(Op::kAttachment, body));
}

void Writer::add_metadata(std::string_view name,
                          const std::map<std::string, std::string>& entries) {
  ByteWriter pairs;
  for (const auto& [key, value] : entries) pairs.counted(key).counted(value);
  const std::string bytes =
      record(Op::kMetadata, ByteWriter().counted(name).counted(pairs.bytes()));
  summarise(Op::kMetadataIndex,
            ByteWriter().put(offset_, std::uint64_t{bytes.size()}).counted(name));
  write(bytes);
}

void Writer::write_chunk() {
  const std::string packed = compress(chunk_.bytes());
  const std::uint64_t size = chunk_.bytes().size();
  const std::uint64_t chunk_offset = offset_;
  write(record(Op::kChunk, ByteWriter()
                               .put(chunk_start_ns_, last_ns_, size, crc32_of(chunk_.bytes()))
                               .counted(kCompression)
                               .counted<std::uint64_t>(packed)));
  const std::uint64_t indexes_offset = offset_;
  ByteWriter offsets;
  for (const auto& [channel, entries] : chunk_index_) {
    offsets.put(channel, offset_);
    write(record(Op::kMessageIndex, ByteWriter().put(channel).counted(entries.bytes())));
  }
  summarise(Op::kChunkIndex,
            ByteWriter()
                .put(chunk_start_ns_, last_ns_, chunk_offset, indexes_offset - chunk_offset)
                .counted(offsets.bytes())
                .put(offset_ - indexes_offset)
                .counted(kCompression)
                .put(std::uint64_t{packed.size()}, size));
  chunk_ = {};
  chunk_index_.clear();
}

void Writer::flush() {
  if (!chunk_index_.empty()) write_chunk();
  if (std::fflush(file_.get()) != 0) fail();
}

void Writer::summarise_statistics() {
  ByteWriter counts;
  std::uint64_t messages = 0;
  for (const auto& [channel, count] : message_counts_) {
    counts.put(channel, count);
    messages += count;
  }
  ByteWriter body;
  body.put(messages, static_cast<std::uint16_t>(summary_[Op::kSchema].count));
  for (const Op op : {Op::kChannel, Op::kAttachmentIndex, Op::kMetadataIndex, Op::kChunkIndex})
    body.put(summary_[op].count);
  summarise(Op::kStatistics, body.put(first_ns_, last_ns_).counted(counts.bytes()));
}

void Writer::finish() {
  flush();
  write(record(Op::kDataEnd, ByteWriter().put(crc_)));
  summarise_statistics();
  crc_ = 0;
  const std::uint64_t summary_start = offset_;
  std::string offsets;
  for (const auto& [op, group] : summary_) {
    if (group.count == 0) continue;
    const std::string& records = group.records.bytes();
    offsets +=
        record(Op::kSummaryOffset, ByteWriter().put(op, offset_, std::uint64_t{records.size()}));
    write(records);
  }
  const std::uint64_t offsets_start = offset_;
  write(offsets);
  // The footer's checksum covers all of the footer but itself.
  constexpr std::uint64_t kFooterBodyBytes = 20;
  write(ByteWriter().put(Op::kFooter, kFooterBodyBytes, summary_start, offsets_start).bytes());
  write(ByteWriter().put(crc_).raw(kMagic).bytes());
  if (std::fclose(file_.release()) != 0) fail();
}

}  // namespace fourway::tools::mcap
