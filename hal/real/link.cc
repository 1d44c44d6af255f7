#include "hal/real/link.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/ip/udp.hpp>
#include <asio/serial_port.hpp>
#include <asio/write.hpp>

#include <array>
#include <optional>

#include "common/io/descriptor.h"
#include "common/text/errors.h"

namespace fourway::hal {
namespace {

constexpr double kWriteTimeoutS = 0.1;
constexpr double kConnectTimeoutS = 1.0;
/// Over a second of the Velodyne's packets, if the system allows it.
constexpr int kDatagramQueueBytes = 8 << 20;

class PortInUse : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

/// One of Asio's streams or sockets, worked synchronously but never without a time limit.
template <typename Stream>
class Timed {
 public:
  explicit Timed(std::string name) : name_(std::move(name)) {}

  Stream& stream() { return stream_; }

  void check(const asio::error_code& error, std::string_view doing) const {
    if (error) throw DeviceError(fmt::format("cannot {} {}: {}", doing, name_, error.message()));
  }

  /// Starts an operation and returns the bytes that it moved, or nothing if its time ran out.
  template <typename Start>
  std::optional<std::size_t> run(std::string_view doing, double timeout_s, Start start) {
    std::optional<asio::error_code> result;
    std::size_t moved = 0;
    start([&](const asio::error_code& error, std::size_t count = 0) {
      result = error;
      moved = count;
    });
    context_.restart();
    context_.run_for(std::chrono::duration_cast<std::chrono::nanoseconds>(
        std::chrono::duration<double>(timeout_s)));
    if (!result) {
      stream_.cancel();
      context_.restart();
      context_.run();
    }
    if (result == asio::error::operation_aborted) return std::nullopt;
    check(result.value_or(asio::error::fault), doing);
    return moved;
  }

  /// `start` is given a buffer and a handler.
  template <typename Start>
  std::string read(double timeout_s, Start start) {
    const auto count =
        run("read from", timeout_s, [&](auto done) { start(asio::buffer(buffer_), done); });
    return {buffer_.data(), count.value_or(0)};
  }
  std::string read(double timeout_s) {
    return read(timeout_s, [&](auto buffer, auto done) { stream_.async_read_some(buffer, done); });
  }

 private:
  std::string name_;
  asio::io_context context_{1};
  Stream stream_{context_};
  std::array<char, 8192> buffer_{};
};

/// Opens a port without changing or sending anything. The lock keeps out the programs that ask for
/// it, root's too.
Descriptor open_locked(const std::string& path) {
  Descriptor port(open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (port.is_open() && flock(port.get(), LOCK_EX | LOCK_NB) == 0) return port;
  if (errno == EBUSY || errno == EWOULDBLOCK)
    throw PortInUse(fmt::format("{} is in use by another program", path));
  throw DeviceError(
      fmt::format("cannot open {}: {}", path, std::generic_category().message(errno)));
}

class Serial final : public SerialLink {
 public:
  Serial(const std::string& path, unsigned baud) : port_(path) {
    using Port = asio::serial_port;
    Descriptor port = open_locked(path);
    termios settings{};
    if (tcgetattr(port.get(), &settings) != 0) throw DeviceError(path + " is not a serial port");
    // This keeps out the programs that take no lock, unless they are root's.
    ioctl(port.get(), TIOCEXCL);
    cfmakeraw(&settings);
    settings.c_iflag |= IGNPAR;
    settings.c_cflag |= CREAD | CLOCAL;
    tcsetattr(port.get(), TCSANOW, &settings);
    port_.stream().assign(port.release());
    set(Port::character_size(8));
    set(Port::parity(Port::parity::none));
    set(Port::stop_bits(Port::stop_bits::one));
    set(Port::flow_control(Port::flow_control::none));
    set(Port::baud_rate(baud));
  }

  Serial(const Serial&) = delete;
  Serial(Serial&&) = delete;
  Serial& operator=(const Serial&) = delete;
  Serial& operator=(Serial&&) = delete;
  ~Serial() override { ioctl(port_.stream().native_handle(), TIOCNXCL); }

  std::string read(double timeout_s) override { return port_.read(timeout_s); }
  void write(std::string_view bytes) override {
    const auto start = [&](auto done) {
      asio::async_write(port_.stream(), asio::buffer(bytes), done);
    };
    if (!port_.run("write to", kWriteTimeoutS, start))
      port_.check(asio::error::timed_out, "write to");
  }
  void set_baud(unsigned baud) override { set(asio::serial_port::baud_rate(baud)); }
  void flush() override { tcflush(port_.stream().native_handle(), TCIFLUSH); }

 private:
  template <typename Option>
  void set(const Option& option) {
    asio::error_code error;
    port_.stream().set_option(option, error);
    port_.check(error, "set up");
  }

  Timed<asio::serial_port> port_;
};

std::string address_text(const Endpoint& endpoint) {
  return fmt::format("{} port {}", endpoint.address, endpoint.port);
}

class Tcp final : public Link {
 public:
  explicit Tcp(const Endpoint& server) : socket_(address_text(server)) {
    const asio::ip::tcp::endpoint endpoint(asio::ip::make_address(server.address), server.port);
    const auto start = [&](auto done) { socket_.stream().async_connect(endpoint, done); };
    if (!socket_.run("connect to", kConnectTimeoutS, start))
      socket_.check(asio::error::timed_out, "connect to");
  }

  std::string read(double timeout_s) override { return socket_.read(timeout_s); }

 private:
  Timed<asio::ip::tcp::socket> socket_;
};

class Udp final : public Link {
 public:
  Udp(const Endpoint& here, const std::string& sender) : socket_(address_text(here)) {
    if (!sender.empty()) sender_ = asio::ip::make_address(sender);
    const asio::ip::udp::endpoint endpoint(asio::ip::make_address(here.address), here.port);
    asio::error_code error;
    socket_.stream().open(endpoint.protocol(), error);
    if (!error)
      socket_.stream().set_option(asio::socket_base::receive_buffer_size(kDatagramQueueBytes),
                                  error);
    if (!error) socket_.stream().bind(endpoint, error);
    socket_.check(error, "listen on");
  }

  std::string read(double timeout_s) override {
    asio::ip::udp::endpoint from;
    std::string datagram = socket_.read(timeout_s, [&](auto buffer, auto done) {
      socket_.stream().async_receive_from(buffer, from, done);
    });
    if (!datagram.empty() && sender_ && from.address() != *sender_) datagram.resize(1);
    return datagram;
  }

 private:
  Timed<asio::ip::udp::socket> socket_;
  std::optional<asio::ip::address> sender_;
};

}  // namespace

bool is_ip_address(const std::string& text) {
  asio::error_code error;
  asio::ip::make_address(text, error);
  return !error;
}

bool is_in_use(const std::string& serial_path) {
  try {
    open_locked(serial_path);
  } catch (const PortInUse&) {
    return true;
  } catch (const DeviceError&) {
    // The device's own driver will report it.
  }
  return false;
}

std::unique_ptr<SerialLink> open_serial(const std::string& path, unsigned baud) {
  return std::make_unique<Serial>(path, baud);
}

std::unique_ptr<Link> connect_tcp(const Endpoint& server) { return std::make_unique<Tcp>(server); }

std::unique_ptr<Link> listen_udp(const Endpoint& here, const std::string& sender) {
  return std::make_unique<Udp>(here, sender);
}

}  // namespace fourway::hal
