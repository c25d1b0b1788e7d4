#include "self_check/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <system_error>
#include <thread>

#include "output/descriptor.hpp"

namespace rarefy::self_check {
namespace {

volatile std::sig_atomic_t signal_number = 0;

// In a process group of its own, which ends with whatever it has started.
[[noreturn]] void become(std::vector<std::string> command, int output) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  std::vector<char*> pointers(command.size() + 1);
  std::transform(command.begin(), command.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  execv(pointers.front(), pointers.data());
  dprintf(STDERR_FILENO, "error: cannot start %s: %s\n", pointers.front(), std::strerror(errno));
  _exit(127);
}

// Waits a moment for more. False once the pipe has closed.
bool pass_on_lines(int pipe, std::string& rest, const std::function<void(const std::string&)>& on_line) {
  if (pollfd wanted{pipe, POLLIN, 0}; poll(&wanted, 1, 100) <= 0) return true;
  std::array<char, 4096> bytes{};
  const ssize_t count = read(pipe, bytes.data(), bytes.size());
  if (count > 0) rest.append(bytes.data(), count);
  if (count == 0 && !rest.empty()) rest += '\n';
  for (size_t end = 0; (end = rest.find('\n')) != std::string::npos; rest.erase(0, end + 1))
    on_line(rest.substr(0, end));
  return count != 0;
}

}  // namespace

void catch_signals() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int caught) { signal_number = caught; });
  std::signal(SIGPIPE, SIG_IGN);  // the report's file goes on without a terminal
}

int caught_signal() { return signal_number; }

std::string run_process(std::vector<std::string> command, Clock::time_point deadline,
                        const std::function<void(const std::string&)>& on_line) {
  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start " + command.front());
  if (child == 0) become(std::move(command), ends[1]);
  setpgid(child, child);
  close(ends[1]);
  const Descriptor output(ends[0]);

  std::string rest;
  int status = 0;
  while (pass_on_lines(output.number(), rest, on_line) || waitpid(child, &status, WNOHANG) == 0) {
    if (signal_number != 0 || Clock::now() > deadline) {
      kill(-child, SIGKILL);  // and no waiting: a process that hangs in a GPU's driver may never end
      return signal_number != 0 ? "was stopped" : "ran out of time (--minutes gives more)";
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  if (WIFSIGNALED(status)) return fmt::format("ended by the signal \"{}\"", strsignal(WTERMSIG(status)));
  return WEXITSTATUS(status) == 0 ? "" : fmt::format("ended with status {}", WEXITSTATUS(status));
}

}  // namespace rarefy::self_check
