// Usage: libnetpbm FILE. Times libnetpbm reading every row from memory, with no conversion.
// Prints the median milliseconds and the sum of all samples.
#include <netpbm/pam.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { RUNS = 9 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static int compare(const void *first, const void *second) {
  return *(const double *)first < *(const double *)second ? -1 : 1;
}

static unsigned long long read_rows(char *bytes, long length, int sums) {
  FILE *file = fmemopen(bytes, length, "rb");
  struct pam image;
  unsigned long long sum = 0;
  pnm_readpaminit(file, &image, PAM_STRUCT_SIZE(tuple_type));
  tuple *row = pnm_allocpamrow(&image);
  for (int y = 0; y < image.height; y++) {
    pnm_readpamrow(&image, row);
    for (int x = 0; sums && x < image.width; x++) {
      for (unsigned channel = 0; channel < image.depth; channel++) sum += row[x][channel];
    }
  }
  pnm_freepamrow(row);
  fclose(file);
  return sum;
}

int main(int count, const char **arguments) {
  pm_proginit(&count, arguments);
  long length;
  char *bytes = pm_read_unknown_size(pm_openr(arguments[1]), &length);
  unsigned long long sum = read_rows(bytes, length, 1);
  double times[RUNS];
  for (int run = 0; run < RUNS; run++) {
    double start = now();
    read_rows(bytes, length, 0);
    times[run] = now() - start;
  }
  qsort(times, RUNS, sizeof(double), compare);
  printf("%f %llu\n", times[RUNS / 2], sum);
  return 0;
}
