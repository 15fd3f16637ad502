// Pictures to damage: public photographs, a page of text, a depth map and a flat render, in any size and format.
import { decode } from 'pnm-wasm';
import sharp from 'sharp';
import { sphere } from '../../examples/sphere.js';
import { impliedKind, isBitmap, isFloat } from '../support/images.js';
import { HELD_BACK_PICTURES, OTHER_PHOTOGRAPHS, PHOTOGRAPHS, pageOfText } from '../support/public-files.js';
import { createRandom } from '../support/random.js';

/** A scene is `width`, `height`, and a red, a green and a blue `level` from 0 to 1 for each pixel. */
async function sceneOf(source, width, height) {
  const resized = source.resize(width, height).removeAlpha().toColourspace('rgb16');
  const { buffer, byteOffset } = await resized.raw({ depth: 'ushort' }).toBuffer();
  const words = new Uint16Array(buffer, byteOffset, width * height * 3);
  return { width, height, level: (pixel, channel) => words[pixel * 3 + channel] / 65535 };
}

/** A floor that runs back to a wall, with two boxes, a sensor's noise, and holes of 0 beside the boxes. */
function depthMap(width, height) {
  const random = createRandom(width);
  const depths = Float32Array.from({ length: width * height }, (_, pixel) => {
    const across = (pixel % width) / width;
    const down = Math.floor(pixel / width) / height;
    let depth = Math.min(0.8 - 0.15 * across, 0.16 / Math.max(down - 0.2, 0.01));
    if (Math.abs(across - 0.3) < 0.12 && Math.abs(down - 0.55) < 0.2) depth = 0.25 + 0.1 * across;
    else if (Math.abs(across - 0.33) < 0.12 && Math.abs(down - 0.55) < 0.2) return 0;
    if (Math.hypot(across - 0.72, down - 0.4) < 0.15) depth = 0.45;
    return random.chance(0.01) ? 0 : depth * (1 + 0.004 * random.fraction());
  });
  return { width, height, level: (pixel) => depths[pixel] };
}

function flatRender(width, height) {
  const { data } = sphere({ size: width, channels: 3, isFloat: true });
  const top = Math.floor((width - height) / 2) * width;
  return { width, height, level: (pixel, channel) => Math.min(1, data[(top + pixel) * 3 + channel]) };
}

/** Black lines on white. `isInk` is given a pixel's column and row. */
function drawing(name, width, height, isInk) {
  return {
    name,
    width,
    height,
    isGray: true,
    hasBlankRows: true,
    level: (pixel) => (isInk(pixel % width, Math.floor(pixel / width)) ? 0 : 1),
  };
}

/** Three line drawings for each size. */
export function drawingsIn(sizes) {
  return sizes.flatMap(([width, height]) => {
    const radius = Math.min(width, height) * 0.4;
    return [
      drawing(
        'ring',
        width,
        height,
        (column, row) => Math.abs(Math.hypot(column - (width - 1) / 2, row - (height - 1) / 2) - radius) < 0.7,
      ),
      drawing(
        'crossed box',
        width,
        height,
        (column, row) =>
          column % (width - 1) === 0 || row % (height - 1) === 0 || column === Math.round((row * width) / height),
      ),
      drawing(
        'chart',
        width,
        height,
        (column, row) =>
          column === 1 || row === height - 2 || row === Math.round(height * (0.5 + 0.3 * Math.sin(column / 5))),
      ),
    ];
  });
}

/** Eight scenes for each size. The page is its top left corner, with the margins, at a size at which it can be read. */
export async function scenesIn(sizes) {
  const page = decode(pageOfText('pgmraw'));
  const scenes = [];
  for (const [width, height] of sizes) {
    const corner = { left: 200, top: 340, width: width * 5, height: height * 5 };
    const text = sharp(page.data, { raw: { width: page.width, height: page.height, channels: 1 } }).extract(corner);
    for (const [index, path] of PHOTOGRAPHS.entries()) {
      scenes.push({ name: `photograph ${index}`, ...(await sceneOf(sharp(path), width, height)) });
    }
    scenes.push(
      { name: 'page', isGray: true, hasBlankRows: true, ...(await sceneOf(text, width, height)) },
      { name: 'depth map', isGray: true, ...depthMap(width, height) },
      { name: 'render', ...flatRender(width, height) },
    );
  }
  return scenes;
}

/** A sensor's counts: `signalAt` a place from 0 to 1, with shot noise, read noise, uneven columns and a few hot pixels. */
function sensorFrame(bits, name, width, height, signalAt) {
  const random = createRandom(bits * width);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  const top = 2 ** bits - 1;
  const columns = Array.from({ length: width }, () => 3 * normal());
  const counts = Array.from({ length: width * height }, (_, pixel) => {
    const signal = top * signalAt((pixel % width) / width, Math.floor(pixel / width) / height);
    const count = signal + Math.sqrt(signal + 25) * normal() + columns[pixel % width];
    return random.chance(0.002) ? top : Math.min(top, Math.max(0, Math.round(count)));
  });
  return { name: `${bits}-bit ${name}`, isGray: true, width, height, level: (pixel) => counts[pixel] / top };
}

async function withSensorFrames(paths, signals, smallSize, largeSize) {
  const scenes = Object.entries(signals).flatMap(([name, signalAt]) => [
    sensorFrame(12, name, ...smallSize, signalAt),
    sensorFrame(16, name, ...largeSize, signalAt),
  ]);
  for (const [index, path] of paths.entries()) {
    scenes.push({ name: `picture ${index}`, ...(await sceneOf(sharp(path), 64, 60)) });
  }
  return scenes;
}

export function noisyScenes() {
  const signals = {
    'dark frame': () => 0.02,
    'flat field': (across, down) => 0.62 - 0.2 * ((across - 0.5) ** 2 + (down - 0.5) ** 2),
    cells: (across, down) => 0.04 + 0.3 * Math.max(0, Math.sin(across * 19) * Math.sin(down * 13 + across * 4)) ** 3,
  };
  return withSensorFrames(OTHER_PHOTOGRAPHS, signals, [96, 72], [160, 120]);
}

/** No rule of `repair` may be tuned on these. Whoever does so must hold back others. */
export function heldBackScenes() {
  const signals = {
    beam: (across, down) => 0.03 + 0.7 * Math.exp(-30 * (across - 0.4) ** 2 - 45 * (down - 0.55) ** 2),
    spectrum: (across, down) => 0.1 + 0.4 * Math.sin(across * across * 40) ** 8 * Math.sin(Math.PI * down),
    'warm body': (across, down) => 0.55 + 0.03 * down + (Math.hypot(across - 0.6, (down - 0.5) / 2) < 0.15 ? 0.06 : 0),
  };
  return withSensorFrames(HELD_BACK_PICTURES, signals, [110, 80], [144, 100]);
}

/** The scene as a file of that kind holds it. A PAM is black and white. */
export function imageOf({ width, height, level }, magic, wantedMaxval) {
  const isBilevel = isBitmap(magic) || magic === 'P7';
  const [tupleType, channels] = impliedKind(isBilevel ? 'P4' : magic);
  const maxval = isBilevel || isFloat(magic) ? 1 : wantedMaxval;
  const ArrayType = isFloat(magic) ? Float32Array : maxval > 255 ? Uint16Array : Uint8Array;
  const data = new ArrayType(width * height * channels);
  for (let index = 0; index < data.length; index++) {
    const value = channels === 1 ? level(index, 1) : level(Math.floor(index / 3), index % 3);
    data[index] = isFloat(magic) ? value : Math.round(value * maxval);
  }
  return { magic, width, height, channels, maxval, tupleType, data, scale: -1 };
}
