// Under LD_PRELOAD, makes the tests' scratch files behave as those of a mounted object store may: every read and write is
// short, and in a folder called "no-chmod" there is no chmod.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int is_in(int fd, const char *folder) {
  struct stat status;
  char link[32], path[4096] = "";
  if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode)) return 0;
  snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
  if (readlink(link, path, sizeof path - 1) <= 0) return 0;
  // Node 20's own module loader takes a short read for the end.
  if (strstr(path, ".js") || strstr(path, ".mjs") || strstr(path, ".cjs")) return 0;
  return strstr(path, folder) != NULL;
}

// Even the smallest file takes several calls, and no call ends on a round number.
static size_t shorten(int fd, size_t count, off_t offset) {
  if (!is_in(fd, "/pnm-wasm-test-")) return count;
  if (offset < 0) offset = lseek(fd, 0, SEEK_CUR);
  size_t most = offset < 20 ? 7 : 16381;
  return count < most ? count : most;
}

#define NEXT(name) ((typeof(&name))dlsym(RTLD_NEXT, #name))

ssize_t read(int fd, void *to, size_t count) { return NEXT(read)(fd, to, shorten(fd, count, -1)); }

ssize_t write(int fd, const void *from, size_t count) { return NEXT(write)(fd, from, shorten(fd, count, -1)); }

ssize_t pread64(int fd, void *to, size_t count, off64_t offset) {
  return NEXT(pread64)(fd, to, shorten(fd, count, offset), offset);
}

ssize_t pwrite64(int fd, const void *from, size_t count, off64_t offset) {
  return NEXT(pwrite64)(fd, from, shorten(fd, count, offset), offset);
}

int chmod(const char *path, mode_t mode) {
  if (!strstr(path, "/no-chmod/")) return NEXT(chmod)(path, mode);
  errno = ENOSYS;
  return -1;
}

int fchmod(int fd, mode_t mode) {
  if (!is_in(fd, "/no-chmod/")) return NEXT(fchmod)(fd, mode);
  errno = ENOSYS;
  return -1;
}
