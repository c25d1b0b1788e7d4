// Writing so that a crash or a full disk leaves either the old file or the whole new one.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "base/ranks.hpp"

namespace rarefy {

using Path = std::filesystem::path;

// Throws FileError, with errno's reason and what to do about it.
[[noreturn]] void fail_to_write(const Path& path);

// `write` fills a file under a temporary name, which then goes to disk and takes the place of `path`.
void write_whole(const Path& path, const std::function<void(const Path& temporary)>& write,
                 const Ranks& ranks = one_rank());

void write_text(const Path& path, const std::string& text);

}  // namespace rarefy
