#include "hal/real/wiring.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "common/math/id_vector.h"
#include "common/text/errors.h"
#include "common/text/json_reader.h"
#include "common/text/paths.h"
#include "hal/protocol/sick.h"
#include "hal/protocol/velodyne_calibration.h"
#include "hal/real/capture.h"

namespace fourway::hal {
namespace {

constexpr int kFormatVersion = 1;
constexpr Limits kLatencyLimitsS{0.0, 0.3};
/// The defaults of `reply_timeout_s`.
constexpr double kSickReplyS = 1.0;
constexpr double kSteeringReplyS = 0.02;
constexpr double kOtherReplyS = 0.025;

class WiringReader {
 public:
  explicit WiringReader(const std::string& file)
      : folder_(std::filesystem::path(file).parent_path()) {}

  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }

  std::string path(const JsonValue& value) {
    return files_.emplace_back(resolve_path(folder_, value.text()).string());
  }

  void read(JsonObject& json, Wiring::Velodyne& velodyne) {
    read_network(json, velodyne);
    if (const auto sender = json.optional("sender")) velodyne.sender = address(*sender);
    if (const auto turn = json.optional("turn_s")) velodyne.turn_s = turn->number({0.0, 0.25});
    velodyne.calibration =
        velodyne::read_calibration(read_source_file(path(json.required("calibration"))));
  }

  void read(JsonObject& json, Wiring::Applanix& applanix) {
    constexpr Limits kOffsetLimitsM{-10.0, 10.0};
    read_network(json, applanix);
    applanix.offset_m = {json.number_or("offset_east_m", kOffsetLimitsM, 0.0),
                         json.number_or("offset_north_m", kOffsetLimitsM, 0.0)};
    if (const auto worst = json.optional("worst_alignment"))
      applanix.worst_alignment = worst->integer({0.0, 7.0});
    if (const auto sigma = json.optional("position_sigma_m"))
      applanix.position_sigma_m = sigma->number({0.0, 10.0});
  }

  static Wiring::Camera read_camera(JsonObject& json) {
    return {{address(json.required("address")), port(json)},
            json.number_or("latency_s", kLatencyLimitsS, 0.0)};
  }

  void read(JsonObject& json, Wiring::Sick& sick) {
    read_serial(json, sick, kSickReplyS);
    const std::optional<JsonValue> baud = json.optional("baud");
    if (!baud) return;
    sick.baud = static_cast<unsigned>(baud->integer({0.0, 1e7}));
    // Slower rates cannot carry ten scans a second.
    if (sick.baud != sick::kRates[2].baud && sick.baud != sick::kRates[3].baud)
      baud->fail("must be 38400 or 500000");
  }

  void read(JsonObject& json, Wiring::Steering& steering) {
    constexpr Limits kRegisterLimits{1.0, 2147483647.0};
    read_serial(json, steering, kSteeringReplyS);
    steering.ticks_per_deg = json.number_or("ticks_per_deg", {-1e6, 1e6}, steering.ticks_per_deg);
    if (std::abs(steering.ticks_per_deg) < 1.0)
      json.required("ticks_per_deg").fail("must be at least 1 in size");
    if (const auto value = json.optional("acceleration"))
      steering.acceleration = value->integer(kRegisterLimits);
    if (const auto value = json.optional("velocity"))
      steering.velocity = value->integer(kRegisterLimits);
  }

  void read(JsonObject& json, Wiring::MainBoard& board) {
    read(json, static_cast<Wiring::Serial&>(board));
    // No default would be safe: the wrong one takes a pause for a run signal.
    board.is_run_active_high = json.required("run_is_active_high").boolean();
    const std::optional<JsonValue> fit = json.optional("steering_sensor");
    if (!fit) return;
    const std::vector<JsonValue> terms = fit->items();
    if (terms.size() != 3) fit->fail("needs three numbers: degrees = a + b * volts + c * volts²");
    std::transform(terms.begin(), terms.end(), board.steering_sensor.coefficients.begin(),
                   [](const JsonValue& term) {
                     return term.number({-1e3, 1e3});
                   });
  }

  void read(JsonObject& json, Wiring::Serial& serial) { read_serial(json, serial, kOtherReplyS); }

 private:
  static std::string address(const JsonValue& value) {
    if (!is_ip_address(value.text()))
      value.fail(quote(value.text()) + " is not a numeric IP address");
    return value.text();
  }

  static std::uint16_t port(JsonObject& json) {
    return static_cast<std::uint16_t>(json.required("port").integer({1.0, 65535.0}));
  }

  void read_network(JsonObject& json, Wiring::Network& network) {
    network.endpoint.port = port(json);
    if (const auto latency = json.optional("latency_s"))
      network.latency_s = latency->number(kLatencyLimitsS);
    if (const auto capture = json.optional("capture")) {
      network.capture = path(*capture);
      if (!Capture(*network.capture, network.endpoint.port).next())
        capture->fail("has no packet to or from that port");
    }
    if (!network.capture || json.optional("address"))
      network.endpoint.address = address(json.required("address"));
  }

  void read_serial(JsonObject& json, Wiring::Serial& serial, double timeout_s) {
    serial.port = path(json.required("port"));
    if (!ports_.insert(serial.port).second)
      json.required("port").fail("is another device's port too");
    serial.reply_timeout_s = json.number_or("reply_timeout_s", {0.005, 5.0}, timeout_s);
  }

  std::filesystem::path folder_;
  std::set<std::string> ports_;
  std::vector<std::string> files_;
};

}  // namespace

Wiring read_wiring(const SourceFile& source) {
  Wiring wiring;
  WiringReader reader(source.name);
  JsonDocument(source).root().object([&](JsonObject& json) {
    const auto part = [&](DeviceId device, auto& target) {
      json.required(name_of(device)).object([&](JsonObject& inner) {
        reader.read(inner, target);
        if (device == DeviceId::kFrontSick || device == DeviceId::kRearSick)
          wiring.optional_devices[index_of(device)] = inner.boolean_or("optional", false);
      });
    };
    json.require_format_version(kFormatVersion);
    json.text_or("description", "");
    if (const auto profile = json.optional("profile")) wiring.profile = reader.path(*profile);
    wiring.startup_timeout_s =
        json.number_or("startup_timeout_s", {0.1, 3600.0}, wiring.startup_timeout_s);
    part(DeviceId::kVelodyne, wiring.velodyne);
    part(DeviceId::kFrontSick, wiring.sicks[0]);
    part(DeviceId::kRearSick, wiring.sicks[1]);
    part(DeviceId::kApplanix, wiring.applanix);
    if (const auto camera = json.optional("camera"))
      camera->object([&](JsonObject& inner) { wiring.camera = WiringReader::read_camera(inner); });
    part(DeviceId::kSteering, wiring.steering);
    part(DeviceId::kBrake, wiring.brake);
    part(DeviceId::kThrottle, wiring.throttle);
    part(DeviceId::kMainBoard, wiring.main_board);
    part(DeviceId::kShifterBoard, wiring.shifter_board);
  });
  wiring.files = reader.files();
  return wiring;
}

}  // namespace fourway::hal
