// Valid files, and the ways in which they are spoiled.
import { bytes, text, utf16 } from '../support/bytes.js';
import { headerOf, isFloat, randomImage, rasterOf } from '../support/images.js';

const GAPS = [' ', '\n', '\t', '\r', '\v', '\f', '\r\n', '   ', ' # note\n', '#\r', '#\xc3\xa9 9\n', ',', ', '];
const NUMBERS = '0 1 2 007 255 256 65535 65536 99999999 2147483647 2147483648 4294967297 9007199254740993'.split(' ');
const WORDS = ['-1', '-0', '-', '+1', '1.5', '1e3', 'x', '\0', '\xff', '#', '\xef\xbb\xbf', 'P5', 'p3', 'PF', '332'];
const LINES = ['WIDTH 2', 'HEIGHT 1', 'DEPTH 3', 'MAXVAL 1', 'TUPLTYPE RGB', 'TUPLTYPE', 'ENDHDR', '# hi', '', 'X 1'];

function randomSize(random, isLarge) {
  const kind = isLarge ? 1 - random.fraction() * 0.0007 : random.fraction();
  if (kind < 0.7) return { width: random.between(1, 9), height: random.between(1, 3) };
  if (kind < 0.705) return { width: random.between(300, 700), height: random.between(2, 4) };
  if (kind < 0.9993) return { width: random.between(1, 70), height: random.between(1, 4) };
  if (kind < 0.9998) return { magic: 'P7', width: 2, height: 2, channels: random.between(1020, 2100) };
  // Several strips.
  const width = random.pick([1, 7, 513, 2047, 50001]);
  return { width, height: Math.ceil(random.between(20000, 70000) / width) };
}

function randomSpelling(random) {
  if (random.chance(0.4)) return undefined;
  const [usual, oddness, digits] = [
    random.pick(GAPS.slice(0, 8)),
    random.pick([0, 0.01, 0.3]),
    random.pick([0, 0, 3, 9]),
  ];
  const pad = random.pick([' ', '0']);
  return (sample) => `${sample}`.padStart(digits, pad) + (random.chance(oddness) ? random.pick(GAPS) : usual);
}

function validFile(random, isLarge) {
  const image = randomImage(random, { ...randomSize(random, isLarge), scale: random.pick([-1, -1, 1, 1, -2.5]) });
  // A depth map.
  if (isFloat(image.magic) && random.chance(0.2)) image.data = image.data.map((sample) => sample * 2);
  return {
    head: headerOf(image),
    raster: text(rasterOf(image, image.magic === 'P1' && random.chance(0.5) ? undefined : randomSpelling(random))),
  };
}

/** Replaces one match. */
function rewrite(random, string, pattern, replace) {
  const match = random.pick([...string.slice(0, 4000).matchAll(pattern)]);
  return match
    ? string.slice(0, match.index) + replace(match[0]) + string.slice(match.index + match[0].length)
    : string;
}

function splice(random, string, most, insert) {
  const at = random.between(0, string.length);
  return string.slice(0, at) + insert + string.slice(at + random.between(0, most));
}

/** Each spoils a header or a raster. */
const MUTATIONS = [
  (random, part) => rewrite(random, part, /\d+/g, () => random.pick(NUMBERS)),
  (random, part) => rewrite(random, part, /\d+/g, (digits) => `${+digits + random.pick([-1, 1])}`),
  (random, part) => rewrite(random, part, /\d+/g, (digits) => `${digits >> 1}`),
  (random, part) => rewrite(random, part, /\S+/g, () => random.pick(WORDS)),
  (random, part) => rewrite(random, part, /\s/g, () => random.pick(GAPS)),
  (random, part) => rewrite(random, part, /\s/g, (blank) => random.pick(GAPS) + blank),
  (random, part) => rewrite(random, part, /\n/g, () => `\n${random.pick(LINES)}\n`),
  (random, part) => rewrite(random, part, /^P./g, () => `P${random.pick('1234567Ff')}`),
  (random, part) => splice(random, part, 1, String.fromCharCode(random.between(0, 255))),
  (random, part) => splice(random, part, 0, random.pick(GAPS)),
  (random, part) => splice(random, part, 6, ''),
  (random, part) => part.slice(0, random.between(0, part.length)),
  (random, part) => part + random.pick([...GAPS, ...WORDS]),
  (random, part) => random.pick([...GAPS, '\xef\xbb\xbf']) + part,
  (_, part) => part.replaceAll('\n', '\r\n'),
];

export function randomInput(random, isLarge) {
  let { head, raster } = validFile(random, isLarge);
  for (let count = random.pick([0, 1, 1, 1, 2, 3]); count; count--) {
    if (random.chance(0.45)) head = random.pick(MUTATIONS)(random, head);
    else raster = random.pick(MUTATIONS)(random, raster);
  }
  let whole = head + raster;
  if (random.chance(0.1)) whole += random.pick(['', '\n']) + Object.values(validFile(random)).join('');
  if (random.chance(0.05)) whole = whole.replaceAll('\n', '\r\n');
  const input = random.chance(0.04)
    ? utf16(whole, { bigEndian: random.chance(0.5), mark: random.chance(0.5) })
    : bytes(whole);
  return random.chance(0.05) ? input.slice(0, random.between(0, input.length)) : input;
}
