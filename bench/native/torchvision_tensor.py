"""From files to normalised CHW tensors. Each line of input is a job in JSON; each answer has its milliseconds and a mean."""
import json
import re
import sys
import time

import numpy
import torch
from torchvision.transforms import InterpolationMode
from torchvision.transforms.v2.functional import resize

torch.set_num_threads(1)
HEADER = re.compile(rb"P6\s+(\d+)\s+(\d+)\s+255\s")

for line in sys.stdin:
    job = json.loads(line)
    size = [job["resize"]["height"], job["resize"]["width"]]
    mode = InterpolationMode(job["resize"]["filter"])
    mean, std = (torch.tensor(job["normalize"][name]).view(3, 1, 1) for name in ("mean", "std"))
    scale, shift = 1 / (255 * std), -mean / std
    tensor = torch.zeros(3, *size)
    start = time.perf_counter()
    for item in job["items"]:
        contents = numpy.fromfile(item["path"], numpy.uint8)
        header = HEADER.match(contents[:32].tobytes())
        pixels = contents[header.end() :].reshape(int(header[2]), int(header[1]), 3)
        if crop := item.get("crop"):
            pixels = pixels[crop["top"] : crop["top"] + crop["height"], crop["left"] : crop["left"] + crop["width"]]
        # Channels last, which is what its AVX2 code wants.
        small = resize(torch.from_numpy(pixels).permute(2, 0, 1), size, mode, antialias=True)
        torch.addcmul(shift, small, scale, out=tensor)
    print((time.perf_counter() - start) * 1000, tensor.mean().item(), flush=True)
