import { createWorkspace, decode } from '../dist/index.js';
import { noiseFile, rewritten } from './inputs.js';
import * as loops from './loops.js';
import { copyOf, mustMatch } from './measure.js';

export const RGBA = { type: 'uint8', color: 'rgba' };
const UINT8 = { type: 'uint8' };
const PLAIN = { plain: true };
const file =
  (channels, maxval, options) =>
  (width = 1920, height = 1080) =>
    noiseFile(width, height, channels, maxval, options);

/** Goals: times the copy in a workspace and with `into`, and the lead over the fastest peer and the loop. */
export const MAIN_JOBS = [
  { name: 'P6 8-bit to RGBA', make: file(3, 255), options: RGBA, loop: loops.rgbToRgba, goals: [1.15, 3.5, 3.5] },
  { name: 'P6 16-bit, stored', make: file(3, 65535), options: {}, loop: loops.words, goals: [1.25, 3, 10] },
  { name: 'P6 16-bit to uint8', make: file(3, 65535), options: UINT8, loop: loops.wordsToBytes, goals: [1.6, 3.2, 8] },
  {
    name: 'P5 maxval 4095 to uint16',
    make: file(1, 4095),
    options: { type: 'uint16' },
    loop: loops.scaleWords,
    goals: [6, 8, 3.5],
  },
  { name: 'P4 to uint8', make: file(1, 1), options: UINT8, loop: loops.bits, goals: [1.5, 2.2, 50] },
  { name: 'P3', make: file(3, 255, PLAIN), options: {}, loop: loops.plainBytes, goals: [undefined, undefined, 18, 4] },
];

export const SMALL_JOB = {
  name: 'P6 48×48 to RGBA',
  make: () => noiseFile(48, 48, 3, 255),
  options: RGBA,
  loop: loops.rgbToRgba,
  goals: [undefined, undefined, 2],
};

const spaced = (line) => [...line].join(' ');
const padded = () => rewritten(file(3, 255, PLAIN)(), /(?<=\s)\d+/g, (digits) => digits.padStart(3));
export const CORNER_JOBS = [
  ['P1', file(1, 1, PLAIN), {}, loops.plainBits],
  ['P1 with spaces', () => rewritten(file(1, 1, PLAIN)(), /(?<=\n)[01]+(?=\n)/g, spaced), {}, loops.plainBits],
  ['P3 16-bit', file(3, 65535, PLAIN), {}, loops.plainWords],
  ['P3 space-padded', padded, {}, loops.plainBytes],
  ['P3 with CR LF', () => rewritten(file(3, 255, PLAIN)(), /\n/g, '\r\n'), {}, loops.plainBytes],
  ['P4 1917 wide', () => file(1, 1)(1917), UINT8, loops.bits],
  ['P4 one pixel wide', () => file(1, 1)(1, 1920 * 1080), UINT8, loops.bits],
  ['P6 one pixel wide to RGBA', () => file(3, 255)(1, 1920 * 1080), RGBA, loops.rgbToRgba],
  ['PFM one pixel wide', () => file(1, 255, { format: 'pfm' })(1, 1920 * 1080), {}, loops.floats],
  ['P6 maxval 100 to uint8', file(3, 100), UINT8, loops.scaleBytes],
  ['P5 to RGBA', file(1, 255), RGBA, loops.grayToRgba],
  ['P6 to gray', file(3, 255), { color: 'gray' }, loops.rgbToGray],
  ['PAM gray and alpha to RGBA', file(2, 255), RGBA, loops.grayAlphaToRgba],
  ['PAM RGBA to RGB', file(4, 255), { color: 'rgb' }, loops.dropAlpha],
  ['PFM', file(3, 255, { format: 'pfm' }), {}, loops.floats],
  ['PFM to uint8', file(3, 255, { format: 'pfm' }), UINT8, loops.floatsToBytes],
  ['P6 to planar float32', file(3, 255), { type: 'float32', planar: true }, loops.planarFloats],
].map(([name, make, options, loop]) => ({ name, make, options, loop }));

/** The ways to do a job, each checked against the JavaScript loop. */
export function prepare({ name, options, loop }, bytes) {
  const { header, data } = decode(bytes, options);
  const expected = new data.constructor(data.length);
  const { input, output } = createWorkspace({ inputBytes: bytes.length, outputBytes: data.byteLength });
  input.set(bytes);
  const reused = { ...options, into: new data.constructor(data.length) };
  const inPlace = { ...options, into: new data.constructor(output.buffer, output.byteOffset, data.length) };
  const ways = {
    copy: copyOf(bytes, data),
    clone: () => expected.slice(),
    loop: () => loop(bytes, header.headerLength, expected, header),
    workspace: () => decode(input, inPlace),
    into: () => decode(bytes, reused),
    fresh: () => decode(bytes, options),
  };
  ways.loop();
  for (const way of ['workspace', 'into', 'fresh']) mustMatch(`${name}, ${way},`, ways[way]().data, expected);
  return { ways, expected, header };
}
