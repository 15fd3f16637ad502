"""Usage: opencv.py FILE JOB. Times OpenCV from memory; prints the median milliseconds and the sum of all samples."""
import statistics
import sys
import time

import cv2
import numpy

cv2.setNumThreads(1)
path, job = sys.argv[1:]
encoded = numpy.fromfile(path, numpy.uint8)


def decode():
    image = cv2.imdecode(encoded, cv2.IMREAD_COLOR if "16-bit to uint8" in job else cv2.IMREAD_UNCHANGED)
    if "RGBA" in job:
        return cv2.cvtColor(image, cv2.COLOR_BGR2RGBA)
    if "4095" in job:
        return cv2.multiply(image, 65535 / 4095)
    return image


times = []
for _ in range(15):
    start = time.perf_counter()
    result = decode()
    times.append((time.perf_counter() - start) * 1000)
print(statistics.median(times), int(result.sum(dtype=numpy.uint64)))
