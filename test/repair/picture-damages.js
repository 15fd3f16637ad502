// The damages that only a picture can show, and those that no repair can undo. See damages.js.
import { bytes, text } from '../support/bytes.js';
import { rasterOf } from '../support/images.js';
import { hasNumbers, isFloats, isRaw, isText } from './damages.js';

const isRawBytes = (draft) => isRaw(draft) && draft.image.maxval === 255;
const isColor = (draft) => hasNumbers(draft) && draft.image.channels === 3;
const rowSamplesOf = ({ image }) => image.width * image.channels;

/** `slice` is given all words of text, or all bytes. A sample takes so many of them. */
const unitOf = (all, { image }) => all.length / image.data.length;

/** Keeps so many samples. The rest are to become zeros. */
function cutAt(draft, count) {
  draft.slice = (all) => all.slice(0, count * unitOf(all, draft));
  draft.expect = (data) => data.fill(0, count);
}

function insideRow(draft, random) {
  const rowSamples = rowSamplesOf(draft);
  const { height } = draft.image;
  return random.between(height >> 2, height - 1) * rowSamples + random.between(1, rowSamples - 1);
}

/** Those whose samples end inside a row of the true width. */
const narrowerWidths = ({ width, height }) =>
  [1, 2, 5, 11, 17].map((less) => width - less).filter((other) => other > 0 && (other * height) % width !== 0);

/** Takes samples out in the middle of the picture. */
function lose(draft, random, count) {
  const { length } = draft.image.data;
  const at = random.between(length >> 2, (length * 3) >> 2);
  draft.slice = (all) => all.slice(0, at * unitOf(all, draft)).concat(all.slice((at + count) * unitOf(all, draft)));
}

function loseThirdOfRow(draft, random) {
  lose(draft, random, Math.floor(draft.image.width / 3) * draft.image.channels);
}

/** Writes each sample in so many bytes, with a method of Buffer's. */
function widen(draft, size, method) {
  draft.pack = () => {
    const { data, width, height, channels } = draft.image;
    const raster = Buffer.alloc(data.length * size);
    const rowSamples = width * channels;
    data.forEach((sample, index) => {
      const row = Math.floor(index / rowSamples);
      const place = isFloats(draft) ? (height - 1 - row) * rowSamples + (index % rowSamples) : index;
      raster[method](sample, place * size);
    });
    return text(raster);
  };
}

const sampleSize = (name, applies, apply) => ({
  kind: 'WRONG_SAMPLE_SIZE',
  name,
  part: 'raster size maxval magic',
  applies,
  apply,
});

export const PICTURE_DAMAGES = [
  {
    kind: 'TEXT_IN_RASTER',
    name: 'a dot for each row',
    applies: isText,
    apply: (draft, random) => {
      const dot = random.pick(['\n.', ' .', '\n. ']);
      draft.lineEnd = () => dot;
    },
  },
  {
    kind: 'TEXT_IN_RASTER',
    name: 'a line before a raw raster',
    part: 'gap',
    applies: (draft) => isRaw(draft) || isFloats(draft),
    apply: (draft, random) => (draft.gap = random.pick(['# made by render.c\n', 'Rendering 12 tiles\n', '#\n# two\n'])),
  },
  {
    kind: 'DECIMAL_NUMBERS',
    name: 'decimal commas',
    applies: isText,
    apply: (draft) => (draft.spell = (sample) => `${sample},0`),
  },
  {
    kind: 'DECIMAL_NUMBERS',
    name: 'fractions',
    part: 'range maxval',
    applies: isText,
    apply: (draft) => (draft.spell = (sample) => (sample / draft.image.maxval).toFixed(7)),
  },
  {
    kind: 'OUT_OF_RANGE',
    name: 'signed bytes',
    part: 'range maxval',
    applies: (draft) => isText(draft) && draft.image.maxval === 255,
    apply: (draft) => (draft.respell = (sample) => (sample << 24) >> 24),
  },
  {
    kind: 'WRONG_MAGIC',
    name: 'four channels',
    part: 'magic size',
    applies: ({ image }) => image.magic === 'P6',
    apply(draft) {
      const { data, maxval } = draft.image;
      const withAlpha = new data.constructor((data.length / 3) * 4).fill(maxval);
      data.forEach((sample, index) => {
        withAlpha[index + Math.floor(index / 3)] = sample;
      });
      Object.assign(draft.image, { channels: 4, data: withAlpha });
    },
  },
  {
    kind: 'WRONG_MAXVAL',
    name: 'no maxval',
    part: 'maxval head magic',
    applies: (draft) => isText(draft) && draft.image.maxval !== 4095,
    apply: (draft) => (draft.head = (head) => head.replace(/\d+\n$/, '')),
  },
  {
    kind: 'BYTE_ORDER',
    name: 'little-endian, with a sample of 4096',
    part: 'raster',
    applies: (draft) => draft.width * draft.height > 99 && isRaw(draft) && draft.image.maxval === 4095,
    apply(draft) {
      draft.image.data[99] = 4095;
      draft.pack = (raster) => text(Buffer.from(raster, 'latin1').swap16().fill('0010', 198, 200, 'hex'));
    },
  },
  {
    kind: 'TRUNCATED',
    name: 'a cut inside a row',
    part: 'size',
    applies: hasNumbers,
    apply: (draft, random) => cutAt(draft, insideRow(draft, random)),
  },
  {
    kind: 'TRUNCATED',
    name: 'a cut where another width would fit',
    part: 'size',
    applies: (draft) => hasNumbers(draft) && narrowerWidths(draft).length > 0,
    apply(draft, random) {
      const { height, channels } = draft.image;
      cutAt(draft, random.pick(narrowerWidths(draft.image)) * height * channels);
    },
  },
  {
    kind: 'WRONG_HEIGHT',
    name: 'rows where another format would fit',
    part: 'size',
    applies: ({ image }) => ['P2', 'P3', 'P5', 'P6', 'Pf', 'PF'].includes(image.magic),
    apply(draft, random) {
      const heights = [2, 3, 1 / 2, 1 / 3, 1 / 4, 3 / 4].map((ratio) => draft.image.height * ratio);
      draft.claimed.height = random.pick(heights.filter(Number.isInteger));
    },
  },
  {
    kind: 'WRONG_WIDTH',
    name: 'a width that is a little off',
    part: 'size',
    applies: (draft) => hasNumbers(draft) || isFloats(draft),
    apply: (draft, random) => (draft.claimed.width = draft.image.width + random.pick([-8, -3, -1, 1, 2, 7])),
  },
  {
    kind: 'WRONG_WIDTH',
    name: 'a width where another height would fit',
    part: 'size',
    applies: hasNumbers,
    apply(draft, random) {
      const { width, height } = draft.image;
      const widths = [width * 2, width * 3, width / 2, (width * 3) / 2, (width * 3) / 4, height];
      draft.claimed.width = random.pick(widths.filter(Number.isInteger));
    },
  },
  sampleSize('a zero and a byte', isRawBytes, (draft) => widen(draft, 2, 'writeUInt16BE')),
  sampleSize('C ints', isRaw, (draft) => widen(draft, 4, 'writeInt32LE')),
  sampleSize('doubles', isFloats, (draft) => widen(draft, 8, 'writeDoubleLE')),
  sampleSize(
    'two bytes under maxval 255',
    (draft) => isRaw(draft) && draft.image.maxval === 65535,
    (draft) => (draft.claimed.maxval = 255),
  ),
  sampleSize('one byte under a larger maxval', isRawBytes, (draft, random) => {
    draft.claimed.maxval = random.pick([1023, 65535]);
  }),
  sampleSize(
    'a byte a pixel under P4',
    ({ image }) => image.magic === 'P4',
    (draft) => (draft.pack = () => text(draft.image.data.map((sample) => 1 - sample))),
  ),
];

/** What a C program leaves with `>out.ppm 2>&1`: its messages come at once, and its samples when the buffer is full. */
function throughBuffer(file, draft, messageFor) {
  const rasterStart = file.length - file.replace(/^(.*\n){3}/, '').length;
  const rows = file.slice(rasterStart).match(/.*\n/g);
  let [written, buffer] = ['', file.slice(0, rasterStart)];
  for (const [index, row] of rows.entries()) {
    written += messageFor(draft.image.height - index);
    for (buffer += row; buffer.length > 4096; buffer = buffer.slice(4096)) written += buffer.slice(0, 4096);
  }
  return written + messageFor(0) + buffer;
}

const PROGRESS = [
  (left) => (left ? `\rRows left: ${left} ` : '\rDone.            \n'),
  (left) => `\rRows left: ${left} `,
  (left) => `${left} rows to go\n`,
  (left) => `row ${left} of 999\n`,
];

/** These come alone: each needs the file as its program wrote it. */
export const LONE_DAMAGES = [
  {
    name: 'progress lines where a buffer ended',
    applies: isText,
    apply(draft, random) {
      const messageFor = random.pick(PROGRESS);
      draft.edits.push({ order: 0, edit: (file) => throughBuffer(file, draft, messageFor) });
    },
  },
  {
    name: 'thermal counts under maxval 255',
    applies: (draft) => isText(draft) && draft.image.maxval === 255,
    apply(draft) {
      draft.claimed.maxval = 255;
      Object.assign(draft.image, { maxval: 8191, data: Uint16Array.from(draft.image.data, (sample) => 7800 + sample) });
    },
  },
  {
    name: 'colour rows are padded to four bytes',
    applies: (draft) => isRawBytes(draft) && draft.image.channels === 3 && draft.image.width % 4 === 1,
    apply: (draft) => (draft.pack = (raster) => raster.replace(new RegExp(`[^]{${rowSamplesOf(draft)}}`, 'g'), '$&\0')),
  },
  {
    name: 'bits in rows that do not start on a byte',
    applies: ({ image }) => image.magic === 'P4' && image.width % 8 !== 0,
    apply: (draft) =>
      (draft.pack = () => text(rasterOf({ ...draft.image, width: draft.image.data.length, height: 1 }))),
  },
  { name: 'no line feed after the maxval', applies: isRaw, apply: (draft) => (draft.head = (head) => head.trimEnd()) },
];

const planeOf = ({ data, channels }, channel) => data.filter((_, index) => index % channels === channel);
const isEvenColor = (draft) =>
  isRawBytes(draft) && draft.image.channels === 3 && draft.width % 2 === 0 && draft.height % 2 === 0;
/** Something like a colour difference of the pixel. */
const chromaOf = ({ data }, pixel, channel) => 128 + ((data[pixel * 3 + channel] - data[pixel * 3 + 1]) >> 1);

/** No kind covers these, but the length of each fits one exactly. */
export const LOOK_ALIKES = [
  {
    name: 'YUV 4:2:0',
    applies: isEvenColor,
    apply(draft) {
      const { width, height } = draft.image;
      const pixelOf = (index) => Math.floor(index / (width / 2)) * 2 * width + (index % (width / 2)) * 2;
      const chroma = (channel) =>
        Array.from({ length: (width * height) / 4 }, (_, index) => chromaOf(draft.image, pixelOf(index), channel));
      draft.pack = () => text(bytes(planeOf(draft.image, 1), chroma(2), chroma(0)));
    },
  },
  {
    name: 'YUYV',
    applies: isEvenColor,
    apply(draft) {
      const pairs = [...planeOf(draft.image, 1)].flatMap((level, pixel) => [
        level,
        chromaOf(draft.image, pixel, pixel % 2 ? 0 : 2),
      ]);
      draft.pack = () => text(bytes(pairs));
    },
  },
  {
    name: 'a plane of alpha follows',
    applies: (draft) => isRawBytes(draft) && draft.image.channels === 3,
    apply: (draft) => (draft.pack = (raster) => raster + '\xff'.repeat(raster.length / 3)),
  },
  {
    name: 'the width is wrong, and the height too, by whole rows',
    applies: hasNumbers,
    apply: (draft) => Object.assign(draft.claimed, { width: draft.image.width * 2, height: draft.image.height + 1 }),
  },
  {
    name: 'as many single samples are lost as make a row',
    applies: hasNumbers,
    apply(draft, random) {
      const lost = new Set();
      while (lost.size < rowSamplesOf(draft)) lost.add(random.between(0, draft.image.data.length - 1));
      const keep = (all) => [...all].filter((_, index) => !lost.has(Math.floor(index / unitOf(all, draft))));
      draft.slice = (all) => (Array.isArray(all) ? keep(all) : keep(all).join(''));
    },
  },
  {
    name: 'the zero bytes are lost',
    applies: isRawBytes,
    apply: (draft) => (draft.pack = (raster) => raster.replaceAll('\0', '')),
  },
  {
    name: 'an editor has saved it from Windows-1252 as UTF-8',
    applies: (draft) => isRawBytes(draft) || draft.image.magic === 'P4',
    apply: (draft) =>
      (draft.pack = (raster) =>
        text(
          Buffer.from(
            raster.replace(/[\x80\x83\x87\x9f]/g, (one) => '€ƒ‡Ÿ'['\x80\x83\x87\x9f'.indexOf(one)]).replace(/$/, '€'),
          ),
        )),
  },
];

/** No kind covers these. None may be claimed. */
export const UNCOVERED = [
  {
    name: 'a colour sample is lost in the middle',
    applies: (draft) => isColor(draft) && !draft.isGray,
    apply: (draft, random) => lose(draft, random, random.pick([1, 2])),
  },
  {
    name: 'a third of a row is lost in the middle',
    applies: (draft) => hasNumbers(draft) && !draft.hasBlankRows,
    apply: loseThirdOfRow,
  },
  {
    name: 'the width is wrong, and the file is cut',
    applies: hasNumbers,
    apply(draft, random) {
      draft.claimed.width = draft.image.width + random.pick([-9, -2, -1, 1, 3, 20]);
      cutAt(draft, insideRow(draft, random) | 1);
    },
  },
  {
    name: 'both width and height are wrong',
    applies: (draft) => hasNumbers(draft) || isFloats(draft),
    apply(draft, random) {
      draft.claimed.width = draft.image.width + random.pick([-13, -1, 5, 36]);
      draft.claimed.height = draft.image.height + random.pick([-7, 5, 29]);
    },
  },
];

/** These may leave every row like the one above it, and then the picture cannot tell them from a cut. */
export const SUBTLE = [
  {
    name: 'a third of a row is lost among lines of text',
    applies: (draft) => hasNumbers(draft) && draft.hasBlankRows,
    apply: loseThirdOfRow,
  },
  {
    name: 'one pixel is lost in the middle',
    applies: hasNumbers,
    apply: (draft, random) => lose(draft, random, draft.image.channels),
  },
];
