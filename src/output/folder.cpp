#include "output/folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <regex>

namespace rarefy {

namespace fs = std::filesystem;

std::map<int, Path> list_frames(const Path& folder) {
  static const std::regex frame_name(R"(frame_(\d{5,6})\.h5)");
  std::map<int, Path> frames;
  std::error_code unreadable;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
    const std::string name = entry.path().filename().string();
    if (std::smatch parts; std::regex_match(name, parts, frame_name)) frames[std::stoi(parts[1])] = entry.path();
  }
  return frames;
}

OutputFolder::OutputFolder(Path path, const Ranks& ranks) : path_(std::move(path)), ranks_(ranks) {
  ranks.on_first([&] {
    std::error_code error;
    fs::create_directories(path_, error);
    errno = error.value();
    if (error || access(path_.c_str(), W_OK) != 0) fail_to_write(path_);
    lock_.emplace(path_);
  });
  if (!ranks.any(access(path_.c_str(), W_OK) != 0)) return;
  throw FileError(fmt::format("not every rank can write to {}. Choose an --output on a file system that they share",
                              path_.string()));
}

std::optional<std::string> OutputFolder::lock_warning() const {
  if (!lock_ || lock_->is_enforced()) return std::nullopt;
  return fmt::format("the file system of {} has no locks, so see to it that no run on another machine writes there",
                     path_.string());
}

Path OutputFolder::frame(int number) const { return path_ / fmt::format("frame_{:05}.h5", number); }

void OutputFolder::make_ready(bool force) const {
  ranks_.on_first([&] { clear(force); });
}

void OutputFolder::clear(bool force) const {
  // Newest first: if this is cut short, what remains is still the start of a run.
  std::vector<Path> results;
  if (fs::exists(summary())) results.push_back(summary());
  const std::map<int, Path> frames = list_frames(path_);
  for (auto frame = frames.rbegin(); frame != frames.rend(); ++frame) results.push_back(frame->second);
  if (fs::exists(history())) results.push_back(history());
  if (!results.empty() && !force) {
    throw InputError(
        fmt::format("{} already holds results. Choose another --output, continue them with --resume, or "
                    "replace them with --force",
                    path_.string()));
  }
  for (const Path& result : results) {
    if (std::remove(result.c_str()) != 0) fail_to_write(result);
  }
}

std::optional<OutputFolder::RestartPoint> OutputFolder::newest_whole_frame(std::vector<std::string>& damage) const {
  std::map<int, Path> frames = ranks_.is_first() ? list_frames(path_) : std::map<int, Path>();
  while (ranks_.any(!frames.empty())) {
    const auto newest = frames.empty() ? decltype(frames)::node_type() : frames.extract(frames.rbegin()->first);
    const auto number = static_cast<int>(ranks_.max(newest ? newest.key() : 0.0));
    try {
      return RestartPoint{number, read_frame(ranks_.broadcast(newest ? newest.mapped().string() : "", 0), ranks_)};
    } catch (const DamagedFrame& error) {
      damage.emplace_back(error.what());
    }
  }
  if (damage.empty()) return std::nullopt;
  throw FileError(
      fmt::format("{}\nNo frame in {} is whole. Start again with --force", fmt::join(damage, "\n"), path_.string()));
}

void OutputFolder::set_aside_after(int number) const {
  ranks_.on_first([&] {
    for (const auto& [later, path] : list_frames(path_)) {
      if (later > number && std::rename(path.c_str(), (path.string() + ".damaged").c_str()) != 0) fail_to_write(path);
    }
    std::remove(summary().c_str());
  });
}

}  // namespace rarefy
