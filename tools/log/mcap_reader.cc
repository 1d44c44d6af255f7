#include "tools/log/mcap_reader.h"

#include <fmt/core.h>
#include <lz4frame.h>
#include <zstd.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <memory>

#include "common/text/errors.h"
#include "tools/log/mcap.h"

namespace fourway::tools::mcap {
namespace {

/// A second of raw sensor frames is 3 MB. The largest map is 128 MB, and can grow in UTF-8.
constexpr std::uint64_t kLargestRecordBytes = std::uint64_t{256} << 20U;

void check_size(std::uint64_t bytes) {
  if (bytes > kLargestRecordBytes)
    throw Malformed(
        fmt::format("a record claims {} bytes, over the limit of {}", bytes, kLargestRecordBytes));
}

void check_crc(std::uint32_t stored, std::uint32_t computed, std::string_view what) {
  if (stored != 0 && stored != computed)
    throw Malformed(fmt::format("the checksum of {} is wrong", what));
}

/// Returns whether `packed` is one or more LZ4 frames that fill `records` exactly.
bool unpack_lz4(std::string_view packed, std::string& records) {
  LZ4F_dctx* made = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&made, LZ4F_VERSION)) != 0) return false;
  const std::unique_ptr<LZ4F_dctx, LZ4F_errorCode_t (*)(LZ4F_dctx*)> context(
      made, LZ4F_freeDecompressionContext);
  std::size_t filled = 0;
  while (!packed.empty()) {
    std::size_t written = records.size() - filled;
    std::size_t read = packed.size();
    const std::size_t result = LZ4F_decompress(context.get(), records.data() + filled, &written,
                                               packed.data(), &read, nullptr);
    if (LZ4F_isError(result) != 0 || written + read == 0) return false;
    filled += written;
    packed.remove_prefix(read);
  }
  return filled == records.size();
}

std::string unpack_chunk(std::string_view body) {
  ByteReader fields(body);
  fields.raw(2 * sizeof(std::uint64_t));
  const auto size = fields.get<std::uint64_t>();
  const auto crc = fields.get<std::uint32_t>();
  const std::string_view compression = fields.counted();
  const std::string_view packed = fields.counted<std::uint64_t>();
  check_size(size);
  std::string records(packed);
  if (compression == "zstd") {
    records.assign(size, '\0');
    if (ZSTD_decompress(records.data(), size, packed.data(), packed.size()) != size)
      throw Malformed("a chunk does not decompress");
  } else if (compression == "lz4") {
    records.assign(size, '\0');
    if (!unpack_lz4(packed, records)) throw Malformed("a chunk does not decompress");
  } else if (!compression.empty()) {
    throw Malformed("a chunk has the unknown compression " + quote(compression));
  }
  check_crc(crc, crc32_of(records), "a chunk");
  return records;
}

class Reader {
 public:
  Reader(const std::string& path, std::uint64_t size, const Visitor& visitor)
      : file_(path, std::ios::binary), size_(size), visitor_(&visitor) {}

  [[nodiscard]] bool is_open() const { return file_.is_open(); }
  [[nodiscard]] std::uint64_t record_offset() const { return record_offset_; }
  bool starts_like_mcap() {
    const std::string start = take(std::min<std::uint64_t>(size_, kMagic.size()));
    crc_ = crc32_of(start);
    return kMagic.starts_with(start);
  }

  Ending read_records() {
    while (wants_more_) {
      record_offset_ = offset_;
      if (size_ - offset_ < kPrefixBytes) return ending_early();
      const std::string prefix = take(kPrefixBytes);
      ByteReader fields(prefix);
      const auto op = fields.get<Op>();
      const auto length = fields.get<std::uint64_t>();
      if (length > size_ - offset_) return ending_early();
      check_size(length);
      const std::string body = take(length);
      if (op == Op::kFooter) return read_end(prefix, body);
      if (op == Op::kDataEnd) {
        check_crc(ByteReader(body).get<std::uint32_t>(), crc_, "all before this place");
        crc_ = 0;
      } else {
        crc_ = crc32_of(body, crc32_of(prefix, crc_));
        op == Op::kChunk ? visit_chunk(body) : visit(op, body);
      }
    }
    return Ending::kNotReached;
  }

 private:
  std::string take(std::uint64_t count) {
    std::string bytes(count, '\0');
    if (!file_.read(bytes.data(), static_cast<std::streamsize>(count)))
      throw Malformed("the rest of it cannot be read");
    offset_ += count;
    return bytes;
  }

  /// A file that still has its closing magic was not cut: a length in it is wrong.
  Ending ending_early() {
    if (size_ < 2 * kMagic.size()) return Ending::kCutShort;
    file_.seekg(-static_cast<std::streamoff>(kMagic.size()), std::ios::end);
    if (take(kMagic.size()) == kMagic) throw Malformed("a record runs past the end of the file");
    return Ending::kCutShort;
  }

  Ending read_end(std::string_view prefix, std::string_view footer) {
    ByteReader fields(footer);
    const std::string_view offsets = fields.raw(2 * sizeof(std::uint64_t));
    check_crc(fields.get<std::uint32_t>(), crc32_of(offsets, crc32_of(prefix, crc_)),
              "the summary");
    const std::string end = take(std::min<std::uint64_t>(size_ - offset_, kMagic.size() + 1));
    if (!kMagic.starts_with(end)) throw Malformed("the file does not end after its footer");
    return end == kMagic ? Ending::kWhole : Ending::kCutShort;
  }

  void visit_chunk(std::string_view body) {
    const std::string records = unpack_chunk(body);
    for (ByteReader reader(records); wants_more_ && !reader.rest().empty();) {
      const auto op = reader.get<Op>();
      visit(op, reader.counted<std::uint64_t>());
    }
  }

  void visit(Op op, std::string_view body) {
    ByteReader fields(body);
    if (op == Op::kChannel) {
      const auto id = fields.get<ChannelId>();
      fields.raw(sizeof(std::uint16_t));
      topics_[id] = fields.counted();
    } else if (op == Op::kMessage) {
      const auto topic = topics_.find(fields.get<ChannelId>());
      if (topic == topics_.end()) throw Malformed("a message has no channel");
      fields.raw(sizeof(std::uint32_t) + 2 * sizeof(std::uint64_t));
      wants_more_ = visitor_->on_message(topic->second, fields.rest());
    } else if (op == Op::kAttachment) {
      fields.raw(2 * sizeof(std::uint64_t));
      const std::string_view name = fields.counted();
      fields.counted();
      const std::string_view data = fields.counted<std::uint64_t>();
      const std::uint32_t crc = crc32_of(body.substr(0, body.size() - fields.rest().size()));
      check_crc(fields.get<std::uint32_t>(), crc, "an attachment");
      if (visitor_->on_attachment) visitor_->on_attachment(name, data);
    }
  }

  std::ifstream file_;
  std::uint64_t size_;
  const Visitor* visitor_;
  std::uint64_t offset_ = 0;
  std::uint64_t record_offset_ = 0;
  std::uint32_t crc_ = 0;
  bool wants_more_ = true;
  std::map<ChannelId, std::string> topics_;
};

}  // namespace

Ending read_file(const std::string& path, const Visitor& visitor) {
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  if (error) throw InputError(located(path, 0, "cannot read: " + error.message()));
  Reader reader(path, size, visitor);
  if (!reader.is_open())
    throw InputError(located(path, 0, "cannot read: " + std::generic_category().message(errno)));
  try {
    if (!reader.starts_like_mcap())
      throw InputError(located(path, 0, "is not an MCAP log; 'fourway run --record' makes one"));
    return reader.read_records();
  } catch (const Malformed& cause) {
    throw InputError(located(
        path, 0, fmt::format("is damaged at byte {}: {}", reader.record_offset(), cause.what())));
  }
}

}  // namespace fourway::tools::mcap
