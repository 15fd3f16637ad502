// Scenes for the opening range, at any size and exposure. `probes` are places, and how bright each must be drawn.
import { createRandom } from './random.js';

const random = createRandom(3);
const walls = (x, y) => 0.5 + 0.2 * Math.sin(9 * x) * Math.cos(7 * y) + 0.2 * (x - 0.5) + 0.01 * random.fraction();
const WALL_PROBES = [
  [0.17, 0.9, 110, 255],
  [0.17, 0.45, 0, 110],
];

const room = (lamp) => ({
  levelAt: (x, y) => (x > 0.7 && y < 0.1 ? lamp(x) : walls(x, y)),
  probes: [...WALL_PROBES, [0.9, 0.05, 255, 255]],
});

function ball(share, noise) {
  const radius = Math.sqrt(share / Math.PI);
  const shade = (x, y) => (Math.hypot(x - 0.5, y - 0.5) < radius ? 0.55 + (0.45 * (x - 0.5)) / radius : 0);
  const probes = [
    [0.5, 0.5, 100, 190],
    [0.5 - radius / 2, 0.5, 30, 130],
    [0.05, 0.05, 0, 12],
  ];
  return { levelAt: (x, y) => shade(x, y) + noise * random.fraction(), probes };
}

export const SCENES = {
  'a landscape': { levelAt: walls, probes: WALL_PROBES },
  'a room with a lamp': room(() => 10),
  'a room with a shaded lamp': room((x) => 4 + 40 * (x - 0.7)),
  ...Object.fromEntries(
    [0.005, 0.012, 0.05, 0.26, 0.6].flatMap((share) =>
      [0, 0.02].map((noise) => [`a ball over ${share} of a ground with noise ${noise}`, ball(share, noise)]),
    ),
  ),
};

const depthMap = (near, far, marker, share) => ({
  levelAt: (x, y) => (y < share ? marker : near + (far - near) * x),
  probes: [
    [0.1, 0.9, 0, 100],
    [0.5, 0.9, 100, 175],
    [0.9, 0.9, 200, 255],
  ],
});

/** These are in their own numbers. */
export const DEPTH_MAPS = {
  'from 900 to 1000, with holes': depthMap(900, 1000, 0, 0.1),
  'from 900 to 1000, mostly holes': depthMap(900, 1000, 0, 0.7),
  'from 5000 to 17500, with a patch of 65535': depthMap(5000, 17500, 65535, 0.1),
  'from 5000 to 17500, half of it 65535': depthMap(5000, 17500, 65535, 0.5),
};

/** Each has its kind of array, its channels, and what a level of 1 becomes. */
export const EXPOSURES = [
  ...[0.02, 1, 3, 5000].flatMap((exposure) => [1, 3].map((channels) => [Float32Array, channels, exposure])),
  ...[300, 4000].flatMap((exposure) => [1, 3].map((channels) => [Uint16Array, channels, exposure])),
];

export function imageOf({ levelAt }, side, [Kind, channels, exposure]) {
  const data = Kind.from({ length: side * side * channels }, (_, index) => {
    const pixel = Math.floor(index / channels);
    const tint = 1 - 0.15 * (index % channels);
    return exposure * tint * levelAt(((pixel % side) + 0.5) / side, (Math.floor(pixel / side) + 0.5) / side);
  });
  return { width: side, height: side, channels, data };
}

/** The probes that are not drawn as they should be. `reds` are those of a square picture. */
export function missedProbes({ probes }, reds) {
  const side = Math.sqrt(reds.length);
  const drawn = probes.map((probe) => [probe, reds[Math.floor(probe[1] * side) * side + Math.floor(probe[0] * side)]]);
  return drawn.filter(([[, , least, most], red]) => !(red >= least && red <= most));
}
