"""Usage: tensor.py FILE opencv|pillow. Times bytes to a normalised CHW tensor; prints the median milliseconds and its mean."""
import io
import statistics
import sys
import time

import numpy

path, library = sys.argv[1:]
encoded = open(path, "rb").read()
MEAN = numpy.array([0.485, 0.456, 0.406], numpy.float32)
STD = numpy.array([0.229, 0.224, 0.225], numpy.float32)

if library == "opencv":
    import cv2

    cv2.setNumThreads(1)

    def small():
        image = cv2.imdecode(numpy.frombuffer(encoded, numpy.uint8), cv2.IMREAD_COLOR)
        return cv2.resize(image, (224, 224), interpolation=cv2.INTER_AREA)[:, :, ::-1]

else:
    from PIL import Image

    def small():
        return numpy.asarray(Image.open(io.BytesIO(encoded)).resize((224, 224), Image.BILINEAR))


times = []
for _ in range(25):
    start = time.perf_counter()
    tensor = numpy.ascontiguousarray(((small().astype(numpy.float32) / 255 - MEAN) / STD).transpose(2, 0, 1))
    times.append((time.perf_counter() - start) * 1000)
print(statistics.median(times), tensor.mean())
