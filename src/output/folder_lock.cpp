#include "output/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/errors.hpp"

namespace rarefy {

FolderLock::FolderLock(const Path& folder) : path_(folder / ".lock") {
  const auto refuse = [&] {
    throw FileError(
        fmt::format("another run is writing to {}. Wait for it, or choose another --output", folder.string()));
  };
  // A lock on the folder itself holds for one machine only, but it is the one that every release of rarefy heeds.
  folder_.reset(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (folder_.number() < 0) fail_to_write(folder);
  if (flock(folder_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) refuse();

  // NFS and Lustre pass a write lock on a file to their server.
  do {
    file_.reset(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (file_.number() < 0) fail_to_write(folder);
    struct flock whole {};
    whole.l_type = F_WRLCK;
    is_enforced_ = fcntl(file_.number(), F_OFD_SETLK, &whole) == 0;
    if (!is_enforced_ && (errno == EAGAIN || errno == EACCES)) refuse();
  } while (is_enforced_ && !file_has_its_name());
}

FolderLock::~FolderLock() { unlink(path_.c_str()); }

// The run before may have removed the file between our opening and locking it.
bool FolderLock::file_has_its_name() const {
  struct stat held {};
  struct stat named {};
  return fstat(file_.number(), &held) == 0 && stat(path_.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

}  // namespace rarefy
