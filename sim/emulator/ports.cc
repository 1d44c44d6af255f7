#include "sim/emulator/ports.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <termios.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <system_error>
#include <vector>

#include "common/text/errors.h"

namespace fourway::sim {
namespace {

int checked(int result, const char* what) {
  if (result < 0)
    throw DeviceError(std::string("cannot make ") + what + ": " +
                      std::generic_category().message(errno));
  return result;
}

sockaddr_in loopback(std::uint16_t port) {
  return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
}

Descriptor new_socket(int type) {
  return Descriptor(checked(socket(AF_INET, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "a socket"));
}

std::uint16_t bind_to_free_port(const Descriptor& socket) {
  sockaddr_in address = loopback(0);
  socklen_t size = sizeof address;
  checked(bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), size), "a loopback port");
  checked(getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size),
          "a loopback port");
  return ntohs(address.sin_port);
}

}  // namespace

PseudoTerminal::PseudoTerminal()
    : master_(
          checked(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), "a pseudo-terminal")) {
  std::array<char, 128> name{};
  checked(unlockpt(master_.get()), "a pseudo-terminal");
  checked(-ptsname_r(master_.get(), name.data(), name.size()), "a pseudo-terminal");
  path_ = name.data();
  slave_ =
      Descriptor(checked(open(path_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC), "a pseudo-terminal"));
  termios settings{};
  tcgetattr(slave_.get(), &settings);
  cfmakeraw(&settings);
  tcsetattr(slave_.get(), TCSANOW, &settings);
}

unsigned PseudoTerminal::host_baud() const {
  const std::map<speed_t, unsigned> rates{{B9600, 9600},   {B19200, 19200},   {B38400, 38400},
                                          {B57600, 57600}, {B115200, 115200}, {B500000, 500000}};
  termios settings{};
  tcgetattr(slave_.get(), &settings);
  const auto found = rates.find(cfgetospeed(&settings));
  return found == rates.end() ? 0 : found->second;
}

void PseudoTerminal::release_if_abandoned() const {
  int is_exclusive = 0;
  ioctl(slave_.get(), TIOCGEXCL, &is_exclusive);
  if (is_exclusive == 0 || flock(slave_.get(), LOCK_EX | LOCK_NB) != 0) return;
  ioctl(slave_.get(), TIOCNXCL);
  flock(slave_.get(), LOCK_UN);
}

std::string PseudoTerminal::read() const {
  std::array<char, 1024> buffer{};
  const ssize_t count = ::read(master_.get(), buffer.data(), buffer.size());
  return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

void PseudoTerminal::write(std::string_view bytes) const {
  if (!bytes.empty()) std::ignore = ::write(master_.get(), bytes.data(), bytes.size());
}

UdpSender::UdpSender() : socket_(new_socket(SOCK_DGRAM)) {
  // Bound first, so that its own port cannot be the one that it sends to.
  bind_to_free_port(socket_);
  port_ = bind_to_free_port(new_socket(SOCK_DGRAM));
}

void UdpSender::send(std::string_view datagram) const {
  const sockaddr_in address = loopback(port_);
  if (!datagram.empty())
    sendto(socket_.get(), datagram.data(), datagram.size(), 0,
           reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

TcpServer::TcpServer() : listener_(new_socket(SOCK_STREAM)), port_(bind_to_free_port(listener_)) {
  checked(listen(listener_.get(), 1), "a loopback port");
}

void TcpServer::send(std::string_view bytes) {
  if (Descriptor newcomer(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
      newcomer.is_open()) {
    const int is_on = 1;
    setsockopt(newcomer.get(), IPPROTO_TCP, TCP_NODELAY, &is_on, sizeof is_on);
    client_ = std::move(newcomer);
  }
  if (has_client() && ::send(client_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) < 0 &&
      errno != EAGAIN)
    client_ = Descriptor();
}

void wait_for_input(std::span<const int> descriptors, double timeout_s) {
  std::vector<pollfd> watched;
  for (const int descriptor : descriptors) watched.push_back({descriptor, POLLIN, 0});
  const timespec timeout{0, static_cast<long>(std::clamp(timeout_s, 0.0, 0.999) * 1e9)};
  ppoll(watched.data(), watched.size(), &timeout, nullptr);
}

}  // namespace fourway::sim
