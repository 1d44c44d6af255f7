#include <fmt/core.h>

#include <algorithm>

#include "common/text/escape.h"
#include "hal/protocol/sick.h"
#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

constexpr double kBetweenBytesS = 55e-6;
constexpr double kAfterRateChangeS = 0.25;
/// These requests may take this many times as long as the others.
constexpr double kModeChangeRatio = 3.0;
constexpr double kWriteSettingsRatio = 15.0;
constexpr double kBitsPerByte = 10.0;

class Scanner {
 public:
  explicit Scanner(const Job& job)
      : job_(&job),
        index_(job.device == DeviceId::kFrontSick ? 0 : 1),
        wiring_(&job.wiring->sicks[index_]),
        link_(open_serial(wiring_->port, sick::kRates[0].baud)) {}

  void start() {
    find_rate();
    set_mode(bytes_of(sick::kStoppedMode));
    const std::string type = ask(bytes_of(sick::kType));
    type_ = printable(type.substr(1, type.size() - 2));
    if (type_.find("S14") != std::string::npos)
      throw DeviceError("is an S14, which sees only 90 of the 180 degrees that are needed");
    ask(bytes_of(sick::kStatus));
    choose_centimetres();
    if (byte_at(ask(sick::variant_request()), 1) != 1)
      throw DeviceError("refuses to scan 180 degrees");
    set_mode(bytes_of(sick::kStreamingMode));
  }

  void stream() {
    for (double heard_s = now_s(); job_->goes_on();) {
      if (now_s() - heard_s > kReconnectAfterS) throw DeviceError("sends no good data");
      while (const auto payload = sick::take_payload(sick::From::kScanner, buffer_)) {
        if (deliver(*payload)) heard_s = now_s();
      }
      buffer_ += link_->read(kReadTimeoutS);
    }
  }

  /// Leaves it as it is at power-on. Nobody is left to hear of a failure.
  void stop() {
    for (const unsigned mode : {sick::kStoppedMode, sick::kRates[0].mode}) {
      send(bytes_of(sick::kMode, mode));
      sleep_s(kAfterRateChangeS);
    }
  }

 private:
  void send(std::string_view payload) {
    for (const char byte : sick::encode(sick::From::kHost, payload)) {
      link_->write({&byte, 1});
      sleep_s(kBetweenBytesS);
    }
  }

  /// Scans may still be streaming in before the reply.
  std::optional<std::string> try_asking(std::string_view payload, double time_ratio) {
    link_->flush();
    buffer_.clear();
    send(payload);
    for (const double end_s = now_s() + time_ratio * wiring_->reply_timeout_s; now_s() < end_s;
         job_->pause(0.0)) {
      buffer_ += link_->read(kReadTimeoutS);
      while (auto reply = sick::take_payload(sick::From::kScanner, buffer_)) {
        if (byte_at(*reply, 0) == sick::kInvalid)
          throw DeviceError(fmt::format("does not know command {:02X}", byte_at(payload, 0)));
        if (reply->size() > 2 && byte_at(*reply, 0) == byte_at(payload, 0) + sick::kReply)
          return reply;
      }
    }
    return std::nullopt;
  }

  std::string ask(std::string_view payload, double time_ratio = 1.0) {
    for (int attempt = 0; attempt < Conversation::kTries; ++attempt) {
      if (auto reply = try_asking(payload, time_ratio)) return *reply;
    }
    throw DeviceError("gives no good answer");
  }

  void set_mode(const std::string& mode) {
    if (byte_at(ask(bytes_of(sick::kMode) + mode, kModeChangeRatio), 1) != 0)
      throw DeviceError("refuses to change its mode");
  }

  /// It is at its power-on rate, or at whatever the last program left it.
  void find_rate() {
    const sick::Rate wanted =
        *std::find_if(sick::kRates.begin(), sick::kRates.end(),
                      [&](const sick::Rate& rate) { return rate.baud == wiring_->baud; });
    std::array rates = sick::kRates;
    std::stable_partition(rates.begin() + 1, rates.end(),
                          [&](const sick::Rate& rate) { return rate.baud == wanted.baud; });
    for (const sick::Rate& rate : rates) {
      link_->set_baud(rate.baud);
      if (!try_asking(bytes_of(sick::kMode, wanted.mode), 1.0)) continue;
      link_->set_baud(wanted.baud);
      return job_->pause(kAfterRateChangeS);
    }
    throw DeviceError("gives no good answer at any baud rate");
  }

  /// The settings are in an EEPROM, so they are written only if they must change.
  void choose_centimetres() {
    const std::string reply = ask(bytes_of(sick::kReadSettings));
    const std::string settings = reply.substr(1, reply.size() - 2);
    if (settings.size() <= sick::kUnitAt) throw DeviceError("gives too few settings");
    std::string wanted = settings;
    wanted[sick::kMeasuringModeAt] = wanted[sick::kUnitAt] = 0;
    if (wanted == settings) return;
    set_mode(bytes_of(sick::kInstallationMode).append(sick::kPassword));
    if (byte_at(ask(bytes_of(sick::kWriteSettings) + wanted, kWriteSettingsRatio), 1) != 1)
      throw DeviceError("refuses its settings");
    set_mode(bytes_of(sick::kStoppedMode));
  }

  [[nodiscard]] bool deliver(std::string_view payload) const {
    const std::optional<sick::Scan> scan = sick::decode_scan(payload);
    if (scan && scan->reports_error())
      throw DeviceError(fmt::format("reports an error (status {:02X})", scan->status));
    const std::optional<SickScan> reading = scan ? sick::to_reading(*scan) : std::nullopt;
    if (!reading) return false;
    const double on_wire_s = static_cast<double>(payload.size()) * kBitsPerByte / wiring_->baud;
    job_->report(type_, [&](Notes& notes, double at_s) {
      notes.sicks[index_].set(*reading, at_s - on_wire_s);
    });
    return true;
  }

  const Job* job_;
  std::size_t index_;
  const Wiring::Sick* wiring_;
  std::unique_ptr<SerialLink> link_;
  std::string buffer_;
  std::string type_;
};

}  // namespace

void drive_sick(const Job& job) {
  Scanner scanner(job);
  scanner.start();
  scanner.stream();
  scanner.stop();
}

}  // namespace fourway::hal
