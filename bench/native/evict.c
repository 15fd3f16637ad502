// Empties the page cache of the files that it is given.
#include <fcntl.h>
#include <unistd.h>

int main(int count, char **paths) {
  for (int index = 1; index < count; index++) {
    int fd = open(paths[index], O_RDONLY);
    if (fd < 0 || fdatasync(fd) || posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED)) return 1;
    close(fd);
  }
  return 0;
}
