"""Usage: pillow.py FOLDER OUT. Converts each PPM file to PNG."""
import glob, os, sys

from PIL import Image

for path in glob.glob(os.path.join(sys.argv[1], "*.ppm")):
    Image.open(path).save(os.path.join(sys.argv[2], os.path.basename(path)[:-3] + "png"))
