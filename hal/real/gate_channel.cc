#include "hal/real/gate_channel.h"

#include <poll.h>
#include <sys/socket.h>

#include <system_error>

#include "common/io/bytes.h"
#include "common/text/errors.h"

namespace fourway::hal {
namespace {

/// Texts are cut to this, so that a message has a largest size.
constexpr std::size_t kLongestTextBytes = 200;
constexpr std::size_t kLongestMessageBytes = 8192;

void put_text(ByteWriter& out, std::string_view text) {
  out.counted(text.substr(0, kLongestTextBytes));
}

void put(ByteWriter& out, const DeviceWatches& devices) {
  for (const DeviceWatch& device : devices) {
    out.put(device.heard_s);
    for (const std::string* text : {&device.failure, &device.remark, &device.warning})
      put_text(out, *text);
  }
}

void get(ByteReader& in, DeviceWatches& devices) {
  for (DeviceWatch& device : devices) {
    device.heard_s = in.get<double>();
    for (std::string* text : {&device.failure, &device.remark, &device.warning})
      *text = in.counted();
  }
}

}  // namespace

std::pair<GateChannel, GateChannel> GateChannel::make_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw DeviceError("cannot start the safety gate: " + std::generic_category().message(errno));
  return {GateChannel(Descriptor(ends[0])), GateChannel(Descriptor(ends[1]))};
}

void GateChannel::send_bytes(std::string_view bytes) const {
  ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

std::optional<std::string> GateChannel::newest_bytes(double timeout_s) {
  pollfd watched{is_closed_ ? -1 : socket_.get(), POLLIN, 0};
  poll(&watched, 1, static_cast<int>(1000.0 * timeout_s));
  std::optional<std::string> newest;
  std::array<char, kLongestMessageBytes> buffer{};
  while (!is_closed_) {
    const ssize_t count = recv(socket_.get(), buffer.data(), buffer.size(), 0);
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) break;
    // A reset comes before the messages that are still queued, so it is not yet the end.
    is_closed_ = count == 0 || (count < 0 && errno != ECONNRESET);
    if (count > 0) newest.emplace(buffer.data(), static_cast<std::size_t>(count));
  }
  return newest;
}

void GateChannel::send(const ToGate& message) const {
  ByteWriter out;
  put(out, message.devices);
  send_bytes(out.put(message.navigation, message.command, message.has_drive_ended).bytes());
}

bool GateChannel::receive(ToGate& message, double timeout_s) {
  const std::optional<std::string> bytes = newest_bytes(timeout_s);
  if (!bytes) return false;
  ByteReader in(*bytes);
  get(in, message.devices);
  message.navigation = in.get<Stamped<NavigationFix>>();
  message.command = in.get<Stamped<Command>>();
  message.has_drive_ended = in.get<bool>();
  return true;
}

void GateChannel::send(const FromGate& message) const {
  ByteWriter out;
  put(out, message.devices);
  put_text(out.put(message.actuators), message.reason);
  send_bytes(out.bytes());
}

bool GateChannel::receive(FromGate& message, double timeout_s) {
  const std::optional<std::string> bytes = newest_bytes(timeout_s);
  if (!bytes) return false;
  ByteReader in(*bytes);
  get(in, message.devices);
  message.actuators = in.get<ActuatorReadings>();
  message.reason = in.counted();
  return true;
}

}  // namespace fourway::hal
