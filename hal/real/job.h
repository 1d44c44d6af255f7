#pragma once

#include <functional>
#include <stop_token>

#include "common/math/id_vector.h"
#include "common/text/errors.h"
#include "hal/real/blackboard.h"
#include "hal/real/clock.h"
#include "hal/real/wiring.h"

namespace fourway::hal {

/// What a driver's thread has to work with.
struct Job {
  /// Unwinds a driver that has been told to stop while it waited.
  struct Stopped {};

  DeviceId device;
  const Wiring* wiring;
  Blackboard* board;
  /// With this, nothing is sent that could move the car or switch a relay.
  bool only_looks;
  std::stop_token stop;

  [[nodiscard]] bool goes_on() const { return !stop.stop_requested(); }
  /// Throws Stopped.
  void pause(double seconds) const;
  [[nodiscard]] Permit permit() const;
  /// Says why the device cannot be used: a failure, or what its start-up is busy with.
  void say_down(const std::string& cause) const;

  /// Notes something that a person should know of, but that is no reason to stop.
  void warn(const std::string& warning) const;

  /// Notes that the device is well, and lets `note` write what was measured at that time.
  template <typename Note>
  void report(std::string remark, Note note) const {
    board->with([&](Notes& notes) {
      const double at_s = now_s();
      notes.devices[index_of(device)].hear(at_s);
      notes.devices[index_of(device)].remark = std::move(remark);
      note(notes, at_s);
    });
  }
};

/// Opens a device, starts it, and serves it until told to stop. Throws if it fails.
using Driver = std::function<void(const Job&)>;

/// Runs a driver again after each failure, which is noted at once.
void keep_running(const Job& job, const Driver& driver);

/// Requests and their replies on a serial port.
class Conversation {
 public:
  static constexpr int kTries = 3;

  Conversation(const Wiring::Serial& wiring, unsigned baud)
      : timeout_s_(wiring.reply_timeout_s), link_(open_serial(wiring.port, baud)) {}

  [[nodiscard]] SerialLink& link() const { return *link_; }

  /// `take` is given all that has come since the request, and returns the reply once there is a
  /// good one. Returns nothing if every try runs out of time.
  template <typename Take>
  auto try_asking(std::string_view request, Take take) const {
    std::string buffer;
    decltype(take(buffer)) reply;
    for (int attempt = 0; attempt < kTries && !reply; ++attempt) {
      buffer.clear();
      link_->flush();
      link_->write(request);
      for (const double end_s = now_s() + timeout_s_; !reply && now_s() < end_s;
           reply = take(buffer))
        buffer += link_->read(end_s - now_s());
    }
    return reply;
  }

  /// The same, but throws DeviceError.
  template <typename Take>
  auto ask(std::string_view request, Take take) const {
    auto reply = try_asking(request, take);
    if (!reply) throw DeviceError("gives no good answer");
    return *std::move(reply);
  }

 private:
  double timeout_s_;
  std::unique_ptr<SerialLink> link_;
};

}  // namespace fourway::hal
