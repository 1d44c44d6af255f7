#include "hal/protocol/applanix.h"

#include <algorithm>

#include "common/io/bytes.h"

namespace fourway::hal::applanix {
namespace {

constexpr std::string_view kGroupMark = "$GRP";
constexpr std::string_view kMessageMark = "$MSG";
constexpr std::string_view kEndMark = "$#";
constexpr std::size_t kGroupHeaderBytes = 8;
constexpr std::size_t kTrailerBytes = 4;
constexpr std::size_t kLongestFrame = 4096;

constexpr std::uint16_t kSolutionGroup = 1;
constexpr std::uint16_t kErrorsGroup = 2;
constexpr std::size_t kSolutionBytes = 128;
constexpr std::size_t kErrorsBytes = 76;

/// Places of fields, counted from the start of the frame as the manual does.
enum At : std::size_t {
  kTime = 8,
  kTimeTypes = 32,
  kLatitude = 34,
  kLongitude = 42,
  kAltitude = 50,
  kNorthSpeed = 58,
  kEastSpeed = 62,
  kRoll = 70,
  kPitch = 78,
  kHeading = 86,
  kSpeed = 106,
  kDownRate = 118,
  kAlignment = 134,
  kNorthError = 34,
  kEastError = 38
};

template <typename Value>
Value field(const Frame& frame, At at) {
  return ByteReader(std::string_view(frame.body).substr(at - kGroupHeaderBytes)).get<Value>();
}

template <typename Value>
void set(Frame& frame, At at, double value) {
  frame.body.replace(at - kGroupHeaderBytes, sizeof(Value),
                     ByteWriter().put(static_cast<Value>(value)).bytes());
}

Frame new_group(std::uint16_t id, std::size_t size, double time_s) {
  constexpr double kGpsTime = 1.0;
  Frame frame{true, id, std::string(size, '\0')};
  set<double>(frame, kTime, time_s);
  set<std::uint8_t>(frame, kTimeTypes, kGpsTime);
  return frame;
}

std::uint16_t sum_of_words(std::string_view bytes) {
  unsigned sum = 0;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) sum += word_at(bytes, i);
  return static_cast<std::uint16_t>(sum);
}

FrameStart measure_group(std::string_view bytes) {
  using Kind = FrameStart::Kind;
  if (bytes.front() != '$') return {};
  if (bytes.size() < kGroupHeaderBytes) return {Kind::kTooShortToTell};
  const std::size_t size = kGroupHeaderBytes + word_at(bytes, 6);
  if ((!bytes.starts_with(kGroupMark) && !bytes.starts_with(kMessageMark)) || size % 4 != 0 ||
      size < kGroupHeaderBytes + kTrailerBytes || size > kLongestFrame)
    return {};
  if (bytes.size() < size) return {Kind::kTooShortToTell};
  const std::string_view frame = bytes.substr(0, size);
  return {frame.ends_with(kEndMark) && sum_of_words(frame) == 0 ? Kind::kFrame : Kind::kNoFrame,
          size};
}

}  // namespace

std::string encode(const Frame& frame) {
  std::string body = frame.body;
  body.resize((body.size() + 3) / 4 * 4);
  ByteWriter out;
  out.raw(frame.is_group ? kGroupMark : kMessageMark)
      .put(frame.id, static_cast<std::uint16_t>(body.size() + kTrailerBytes))
      .raw(body);
  return out.put(static_cast<std::uint16_t>(-sum_of_words(out.bytes()) - sum_of_words(kEndMark)))
      .raw(kEndMark)
      .bytes();
}

std::optional<Frame> take(std::string& buffer) {
  const std::optional<std::string> bytes = take_frame(buffer, measure_group);
  if (!bytes) return std::nullopt;
  return Frame{bytes->starts_with(kGroupMark), static_cast<std::uint16_t>(word_at(*bytes, 4)),
               bytes->substr(kGroupHeaderBytes, bytes->size() - kGroupHeaderBytes - kTrailerBytes)};
}

std::optional<Solution> decode_solution(const Frame& frame) {
  if (!frame.is_group || frame.id != kSolutionGroup || frame.body.size() != kSolutionBytes)
    return std::nullopt;
  const NavigationFix fix{{field<double>(frame, kLatitude), field<double>(frame, kLongitude)},
                          field<double>(frame, kHeading),
                          field<float>(frame, kNorthSpeed),
                          field<float>(frame, kEastSpeed),
                          field<float>(frame, kDownRate),
                          0.0,
                          field<double>(frame, kRoll),
                          field<double>(frame, kPitch)};
  if (!fix.is_plausible()) return std::nullopt;
  return Solution{field<double>(frame, kTime), fix, field<double>(frame, kAltitude),
                  field<float>(frame, kSpeed), field<std::uint8_t>(frame, kAlignment)};
}

Frame solution_frame(const Solution& solution) {
  Frame frame = new_group(kSolutionGroup, kSolutionBytes, solution.time_s);
  set<double>(frame, kLatitude, solution.fix.place.lat_deg);
  set<double>(frame, kLongitude, solution.fix.place.lon_deg);
  set<double>(frame, kAltitude, solution.altitude_m);
  set<float>(frame, kNorthSpeed, solution.fix.north_mps);
  set<float>(frame, kEastSpeed, solution.fix.east_mps);
  set<double>(frame, kRoll, solution.fix.roll_deg);
  set<double>(frame, kPitch, solution.fix.pitch_deg);
  set<double>(frame, kHeading, solution.fix.heading_deg);
  set<float>(frame, kSpeed, solution.speed_mps);
  set<float>(frame, kDownRate, solution.fix.yaw_rate_dps);
  set<std::uint8_t>(frame, kAlignment, solution.alignment);
  return frame;
}

std::optional<double> decode_position_sigma_m(const Frame& frame) {
  if (!frame.is_group || frame.id != kErrorsGroup || frame.body.size() != kErrorsBytes)
    return std::nullopt;
  const double north_m = field<float>(frame, kNorthError);
  const double east_m = field<float>(frame, kEastError);
  // NaN, or a negative error, means that the unit has no estimate.
  if (!(north_m >= 0.0 && east_m >= 0.0)) return NavigationFix::kWorstSigmaM;
  return std::min(std::max(north_m, east_m), NavigationFix::kWorstSigmaM);
}

Frame errors_frame(double time_s, double position_sigma_m) {
  Frame frame = new_group(kErrorsGroup, kErrorsBytes, time_s);
  set<float>(frame, kNorthError, position_sigma_m);
  set<float>(frame, kEastError, position_sigma_m);
  return frame;
}

}  // namespace fourway::hal::applanix
