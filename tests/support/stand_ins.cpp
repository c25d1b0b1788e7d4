// Loaded with LD_PRELOAD, this makes a local disk act as a cluster's may. RAREFY_STAND_IN names the behaviour.
#include <dlfcn.h>
#include <sys/stat.h>
#include <sys/types.h>

#include <cerrno>
#include <cstdlib>
#include <string>

namespace {

bool acts_as(const std::string& behaviour) {
  const char* chosen = std::getenv("RAREFY_STAND_IN");
  return chosen != nullptr && behaviour == chosen;
}

template <class... Arguments>
auto call_real(const char* name, Arguments... arguments) {
  return reinterpret_cast<long (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

int fail_with(int reason) {
  errno = reason;
  return -1;
}

}  // namespace

// The labels give the C library's names to functions that its headers declare in their own way.
#pragma GCC visibility push(default)
int stat_by_name(const char* path, struct stat* status) asm("stat");
int lock_on_machine(int descriptor, int operation) asm("flock");
int control(int descriptor, int command, void* argument) asm("fcntl");
ssize_t read_at(int descriptor, void* into, size_t count, off_t offset) asm("pread");
ssize_t read_at_64(int descriptor, void* into, size_t count, off_t offset) asm("pread64");
#pragma GCC visibility pop

// NFS answers from its cache, which has not seen what other machines wrote.
int stat_by_name(const char* path, struct stat* status) {
  const auto result = static_cast<int>(call_real("stat", path, status));
  if (result == 0 && acts_as("cached sizes") && std::string(path).find(".h5") != std::string::npos)
    status->st_size /= 2;
  return result;
}

// Another machine does not see a lock on a folder.
int lock_on_machine(int descriptor, int operation) {
  return acts_as("another machine") ? 0 : static_cast<int>(call_real("flock", descriptor, operation));
}

int control(int descriptor, int command, void* argument) {
  constexpr int set_lock = 37;  // F_OFD_SETLK
  if (acts_as("no locks") && command == set_lock) return fail_with(ENOSYS);
  return static_cast<int>(call_real("fcntl", descriptor, command, argument));
}

ssize_t read_at(int descriptor, void* into, size_t count, off_t offset) {
  return acts_as("lost server") ? fail_with(ESTALE) : call_real("pread", descriptor, into, count, offset);
}

ssize_t read_at_64(int descriptor, void* into, size_t count, off_t offset) {
  return read_at(descriptor, into, count, offset);
}
