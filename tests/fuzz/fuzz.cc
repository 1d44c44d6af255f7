// libFuzzer's entry to our parsers. FOURWAY_FUZZ names the one to try; tools/fuzz.sh sets it.

#include <sys/mman.h>

#include <cstdlib>
#include <map>

#include "autonomy/perception/cloud_perception.h"
#include "autonomy/perception/vision/stereo.h"
#include "common/io/bytes.h"
#include "common/io/descriptor.h"
#include "common/maps/map_file.h"
#include "common/maps/rndf/map_builder.h"
#include "common/maps/rndf/mission_builder.h"
#include "common/text/decode.h"
#include "common/text/json_reader.h"
#include "hal/protocol/applanix.h"
#include "hal/protocol/avr_throttle.h"
#include "hal/protocol/framing.h"
#include "hal/protocol/ioadr.h"
#include "hal/protocol/rtp_video.h"
#include "hal/protocol/sick.h"
#include "hal/protocol/silverlode.h"
#include "hal/protocol/smart_motor.h"
#include "hal/protocol/velodyne.h"
#include "sim/openscenario/distribution.h"
#include "sim/openscenario/story_reader.h"
#include "tools/driver/driver_protocol.h"
#include "tools/inputs/kitti_sweep.h"
#include "tools/inputs/picture_file.h"
#include "tools/inputs/prepare.h"
#include "tools/log/intervention_format.h"
#include "tools/log/log_format.h"
#include "tools/log/recording.h"

namespace fourway::test {
namespace {

/// A refusal is a right answer. Any other exception is a finding.
template <typename Parse>
void may_refuse(Parse parse) {
  try {
    parse();
  } catch (const InputError&) {
    return;
  } catch (const Malformed&) {
    return;
  }
}

class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : file_(memfd_create("input", 0)) {
    if (write(file_.get(), bytes.data(), bytes.size()) < 0) std::abort();
  }
  [[nodiscard]] std::string path() const { return "/proc/self/fd/" + std::to_string(file_.get()); }

 private:
  Descriptor file_;
};

SourceFile as_file(std::string_view bytes) { return {"fuzz", decode_text(bytes, "fuzz")}; }

const tools::Setup& proving_ground() {
  static const tools::Setup setup = [] {
    tools::RunRequest request;
    request.scenario = "behaviours/follow";
    Warnings warnings;
    return prepare(gather_inputs(request, tools::Library::find()), warnings);
  }();
  return setup;
}

void fuzz_rndf(std::string_view bytes) {
  constexpr double kQuickWithinM = 3000.0;
  Warnings warnings;
  const Rndf rndf = read_rndf(as_file(bytes), warnings);
  const std::vector<Rndf::Waypoint> points = rndf.waypoints();
  if (!find_faults(rndf).empty() || points.empty()) return;
  // A changed digit makes a lane a hundred kilometres long, which is slow and nothing new.
  const Projection projection(points.front().place);
  for (const Rndf::Waypoint& point : points) {
    if (projection.distance_from_origin_m(point.place) > kQuickWithinM) return;
  }
  make_tour(build_road_map(rndf), std::nullopt, 1);
}

/// Each reader gets only its own format, so that neither corpus drifts into the other's.
template <MapFormat Format>
void fuzz_map(std::string_view bytes) {
  if (map_format_of(bytes) != Format) return;
  Warnings warnings;
  MapSummary summary;
  make_tour(read_map(read_map_file(MemoryFile(bytes).path()), Side::kRight, warnings, summary),
            std::nullopt, 1);
}

void fuzz_mdf(std::string_view bytes) {
  Warnings warnings;
  resolve_mission(read_mdf(as_file(bytes), warnings), *proving_ground().stage->map, warnings);
}

void fuzz_scenario(std::string_view bytes) {
  const sim::Stage& usual = *proving_ground().stage;
  sim::StagedScenario staged =
      sim::read_scenario(JsonDocument(as_file(bytes)).root(), {usual.map.get(), nullptr},
                         usual.vehicle.profile.body, 1);
  sim::World world(
      std::make_shared<const sim::Stage>(usual.map, std::move(staged), usual.vehicle.profile, 1));
  world.step();
}

void fuzz_openscenario(std::string_view bytes) {
  namespace osc = sim::openscenario;
  constexpr Tick kPlayedTicks = to_ticks(4.0);
  static const SourceFile map = read_source_file(FOURWAY_SOURCE_DIR "/tests/maps/fork.xodr");
  static const SourceFile catalog =
      read_source_file(FOURWAY_SOURCE_DIR "/examples/openscenario/catalogs/vehicles.xosc");
  const osc::Files files{as_file(bytes), {catalog}};
  if (osc::is_distribution(files.scenario)) {
    const osc::Distribution all(files.scenario, 1);
    static_cast<void>(all[all.size() - 1]);
    return;
  }
  Warnings warnings;
  const bool has_map = !osc::read_needs(files.scenario, {}).map.empty();
  const osc::Story story = osc::read_story(files, has_map ? &map : nullptr, {}, warnings);
  osc::Performance performance(story, true);
  for (Tick now = 0; now < kPlayedTicks; ++now) {
    performance.step();
    performance.finish_tick();
  }
}

void fuzz_mcap(std::string_view bytes) {
  read_recorded_run(tools::open_recording(MemoryFile(bytes).path()));
}

void fuzz_sweep(std::string_view bytes) {
  autonomy::CloudPerception().update(tools::read_kitti_sweep(MemoryFile(bytes).path()),
                                     {{0.0, 0.0, 1.73}}, 0);
}

/// Checksums keep most changes from getting past the reader, so the bytes are also taken as a size
/// and its pixels.
void fuzz_picture(std::string_view bytes) {
  constexpr int kMostRows = 24;
  may_refuse([&] { tools::read_picture(MemoryFile(bytes).path()); });
  if (bytes.size() < 2) return;
  const auto byte = [&](std::size_t i) {
    return static_cast<std::uint8_t>(bytes[i % bytes.size()]);
  };
  GreyImage left(1 + byte(0), 1 + byte(1) % kMostRows);
  GreyImage right = left;
  for (std::size_t i = 0; i < left.pixels().size(); ++i) {
    left.pixels()[i] = byte(i);
    right.pixels()[i] = byte(i + byte(2));
  }
  autonomy::match_stereo(left, right, autonomy::kDisparityStepPx * (1 + byte(3) % 4));
}

/// Checksums keep most changes to a whole log from reaching these.
void fuzz_messages(std::string_view bytes) {
  namespace format = tools::log_format;
  hal::SensorFrame frame;
  may_refuse([&] { format::decode_frame(bytes, frame); });
  may_refuse([&] { format::decode_tick(bytes); });
  may_refuse([&] { format::decode_answer(bytes); });
  may_refuse([&] {
    tools::read_answer_line(std::string(bytes), 0, autonomy::Stack(proving_ground().briefing));
  });
  sim::World world(proving_ground().stage);
  world.intervene(format::decode_intervention(bytes).what);
  world.step();
}

void fuzz_lines(std::string buffer) {
  while (const std::optional<std::string> line =
             hal::take_line(buffer, hal::silverlode::kLongestLine)) {
    if (const auto frame = hal::avr_throttle::decode(*line)) status_in(*frame);
    if (const auto reply = hal::silverlode::decode_reply(*line); reply && !register_in(*reply))
      status_in(*reply);
    hal::silverlode::decode_request(*line);
    hal::smart_motor::decode_number(*line);
    hal::smart_motor::words_of(*line);
  }
}

void fuzz_devices(std::string_view bytes) {
  using hal::velodyne::kPacketBytes;
  fuzz_lines(std::string(bytes));
  hal::velodyne::SweepCutter cutter;
  for (std::size_t at = 0; at < bytes.size(); at += kPacketBytes)
    cutter.add(bytes.substr(at, kPacketBytes));
  hal::velodyne::decode_stamp_s(bytes.substr(0, kPacketBytes));
  for (std::string buffer(bytes); const auto request = hal::ioadr::take_request(buffer);)
    decode_reply(*request, buffer.substr(0, request->reply_bytes()));
  for (std::string buffer(bytes); const auto frame = hal::applanix::take(buffer);)
    decode_solution(*frame);
  for (std::string buffer(bytes);
       const auto payload = take_payload(hal::sick::From::kScanner, buffer);)
    hal::sick::decode_scan(*payload);
  // And as if the checksums were right.
  if (const auto scan = hal::sick::decode_scan(bytes)) to_reading(*scan);
  hal::applanix::decode_solution({true, 1, std::string(bytes)});
  hal::applanix::decode_position_sigma_m({true, 2, std::string(bytes)});
  try {
    hal::rtp::VideoReader video(4, 2);
    for (std::string buffer(bytes); video.take(buffer);) {
    }
  } catch (const Malformed&) {
    // The camera's driver reports it, and reconnects.
  }
}

using Target = void (*)(std::string_view);

Target chosen_target() {
  const std::map<std::string_view, Target> targets{{"rndf", fuzz_rndf},
                                                   {"mdf", fuzz_mdf},
                                                   {"scenario", fuzz_scenario},
                                                   {"openscenario", fuzz_openscenario},
                                                   {"mcap", fuzz_mcap},
                                                   {"messages", fuzz_messages},
                                                   {"devices", fuzz_devices},
                                                   {"sweep", fuzz_sweep},
                                                   {"picture", fuzz_picture},
                                                   {"opendrive", fuzz_map<MapFormat::kOpenDrive>},
                                                   {"osm", fuzz_map<MapFormat::kOpenStreetMap>}};
  const char* const name = std::getenv("FOURWAY_FUZZ");
  return targets.at(name != nullptr ? name : "");
}

}  // namespace
}  // namespace fourway::test

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const fourway::test::Target target = fourway::test::chosen_target();
  fourway::test::may_refuse([&] { target({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
