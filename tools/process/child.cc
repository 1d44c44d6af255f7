#include "tools/process/child.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <thread>
#include "common/text/errors.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

constexpr std::size_t kLongestLineBytes = 1U << 20U;
constexpr std::chrono::milliseconds kPollEvery{2};
constexpr int kInterruptCheckMs = 100;
constexpr int kNotFound = 127;

[[noreturn]] void fail_to_start() {
  throw DeviceError(std::string("cannot start a program: ") + std::strerror(errno));
}

/// The end to read from, and the end to write to.
std::pair<Descriptor, Descriptor> make_pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) fail_to_start();
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

/// A write to a child that has died must fail without a signal, which would pass for the closing of
/// our own output.
ssize_t write_quietly(const Descriptor& pipe, std::string_view bytes) {
  sigset_t broken_pipe;
  sigset_t before;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
  const ssize_t count = ::write(pipe.get(), bytes.data(), bytes.size());
  const int error = errno;
  const timespec no_wait{};
  if (count != static_cast<ssize_t>(bytes.size())) sigtimedwait(&broken_pipe, nullptr, &no_wait);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = error;
  return count;
}

bool becomes_ready(const Descriptor& pipe, short events, Child::Clock::time_point deadline) {
  pollfd watched{pipe.get(), events, 0};
  while (poll(&watched, 1, kInterruptCheckMs) <= 0) {
    InterruptWatch::throw_if_interrupted();
    if (Child::Clock::now() > deadline) return false;
  }
  return true;
}

}  // namespace

Child::Child(std::vector<std::string> words, Errors errors) {
  auto [its_input, input] = make_pipe();
  auto [output, its_output] = make_pipe();
  std::vector<char*> arguments(words.size() + 1, nullptr);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  if (errors == Errors::kKept) errors_ = Descriptor(memfd_create("errors", MFD_CLOEXEC));
  id_ = fork();
  if (id_ < 0) fail_to_start();
  if (id_ == 0) {
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
    dup2(its_input.get(), STDIN_FILENO);
    dup2(its_output.get(), STDOUT_FILENO);
    if (errors_.is_open()) dup2(errors_.get(), STDERR_FILENO);
    execvp(arguments.front(), arguments.data());
    _exit(kNotFound);
  }
  input_ = std::move(input);
  output_ = std::move(output);
  fcntl(input_.get(), F_SETFL, O_NONBLOCK);
}

Child::~Child() { finish(); }

Child::Status Child::write(std::string_view bytes, Clock::time_point deadline) {
  while (!bytes.empty()) {
    const ssize_t count = write_quietly(input_, bytes);
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno != EAGAIN && errno != EINTR) {
      return Status::kClosed;
    } else if (!becomes_ready(input_, POLLOUT, deadline)) {
      return Status::kLate;
    }
  }
  return Status::kDone;
}

Child::Status Child::read_line(std::string& line, Clock::time_point deadline) {
  std::array<char, 4096> buffer{};
  while (unread_.find('\n') == std::string::npos) {
    if (unread_.size() > kLongestLineBytes) return Status::kTooLong;
    if (Clock::now() > deadline || !becomes_ready(output_, POLLIN, deadline)) return Status::kLate;
    const ssize_t count = read(output_.get(), buffer.data(), buffer.size());
    if (count <= 0) {
      line = std::exchange(unread_, {});
      return Status::kClosed;
    }
    unread_.append(buffer.data(), static_cast<std::size_t>(count));
  }
  line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return Status::kDone;
}

int Child::finish(Clock::duration grace) {
  if (status_) return *status_;
  input_ = Descriptor();
  // It is not reaped yet, so that its group's number cannot pass to another before the kill.
  const auto has_ended = [&] {
    siginfo_t info{};
    return waitid(P_PID, static_cast<id_t>(id_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
  };
  for (const auto deadline = Clock::now() + grace; !has_ended() && Clock::now() < deadline;)
    std::this_thread::sleep_for(kPollEvery);
  kill(-id_, SIGKILL);
  waitpid(id_, &status_.emplace(), 0);
  return *status_;
}

std::string Child::errors() const {
  constexpr std::size_t kMostBytes = 4096;
  std::string text(kMostBytes, '\0');
  const ssize_t count = pread(errors_.get(), text.data(), text.size(), 0);
  text.resize(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  return text;
}

std::string describe_ending(int status) {
  if (WIFSIGNALED(status))
    return fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                       strsignal(WTERMSIG(status)));
  return fmt::format("ended with exit code {}{}", WEXITSTATUS(status),
                     WEXITSTATUS(status) == kNotFound ? ", which means that it was not found" : "");
}

std::string shell_word(std::string_view word) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./=,:+";
  if (!word.empty() && word.find_first_not_of(kPlain) == std::string_view::npos)
    return std::string(word);
  std::string quoted = "'";
  for (const char letter : word)
    quoted += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  return quoted + "'";
}

}  // namespace fourway::tools
