// Keeps other runs out of a folder, on this machine and on others that share it.
#pragma once

#include "output/descriptor.hpp"
#include "output/files.hpp"

namespace rarefy {

// The system drops these locks when their holder dies, so none goes stale.
class FolderLock {
 public:
  // Throws FileError if another run holds the folder.
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  // False on a file system without locks, such as Lustre mounted with noflock.
  [[nodiscard]] bool is_enforced() const { return is_enforced_; }

 private:
  [[nodiscard]] bool file_has_its_name() const;

  Path path_;
  Descriptor folder_, file_;
  bool is_enforced_ = false;
};

}  // namespace rarefy
