"""Usage: torchvision_resize.py FILE. For each line "WIDTH HEIGHT FILTER", prints the milliseconds and the mean of a resize."""
import sys
import time

import numpy
import torch
from PIL import Image
from torchvision.transforms import InterpolationMode
from torchvision.transforms.v2.functional import resize

torch.set_num_threads(1)
# Channels last, which is what its AVX2 code wants.
image = torch.from_numpy(numpy.array(Image.open(sys.argv[1]))).permute(2, 0, 1)
for line in sys.stdin:
    width, height, name = line.split()
    start = time.perf_counter()
    result = resize(image, [int(height), int(width)], InterpolationMode(name), antialias=True)
    milliseconds = (time.perf_counter() - start) * 1000
    print(milliseconds, result[:, ::7, ::7].float().mean().item(), flush=True)
