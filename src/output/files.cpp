#include "output/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "base/errors.hpp"
#include "output/descriptor.hpp"

namespace rarefy {
namespace {

void write_stream(const Path& destination, const Path& name, const std::string& text) {
  std::ofstream file(destination, std::ios::binary);
  file << text;
  file.close();
  if (!file) fail_to_write(name);
}

}  // namespace

void fail_to_write(const Path& path) {
  const int reason = errno;
  const bool full = reason == ENOSPC || reason == EDQUOT || reason == EFBIG;
  throw FileError(fmt::format("cannot write {}: {}. {}", path.string(),
                              reason == 0 ? "the write failed" : std::strerror(reason),
                              full ? "Free some space; what was written before is whole, and --resume continues from it"
                                   : "Choose a place that exists and that you may write to"));
}

void write_whole(const Path& path, const std::function<void(const Path&)>& write, const Ranks& ranks) {
  const Path temporary = path.parent_path() / ("." + path.filename().string() + ".partial");
  try {
    errno = 0;
    write(temporary);
    ranks.together([&] {
      const Descriptor file(open(temporary.c_str(), O_RDONLY | O_CLOEXEC));
      const bool on_disk = file.number() >= 0 && (fsync(file.number()) == 0 || errno == EINVAL);
      if (!on_disk) fail_to_write(path);
    });
    ranks.on_first([&] {
      if (std::rename(temporary.c_str(), path.c_str()) != 0) fail_to_write(path);
    });
  } catch (...) {
    std::remove(temporary.c_str());
    throw;
  }
}

void write_text(const Path& path, const std::string& text) {
  // A pipe, a device or a link must not be replaced.
  std::error_code ignored;
  const auto status = std::filesystem::symlink_status(path, ignored);
  if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status))
    return write_stream(path, path, text);
  write_whole(path, [&](const Path& temporary) { write_stream(temporary, path, text); });
}

}  // namespace rarefy
