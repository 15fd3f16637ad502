// The ways in which programs spoil an image. A draft is an image on its way to being a file; each damage edits it.
import { bytes, text, utf16 } from '../support/bytes.js';
import { headerOf, isPlain, randomImage, rasterOf } from '../support/images.js';

export const isRaw = ({ image }) => ['P5', 'P6'].includes(image.magic);
export const isText = ({ image }) => ['P2', 'P3'].includes(image.magic);
export const hasNumbers = (draft) => isRaw(draft) || isText(draft);
export const isFloats = ({ image }) => image.data instanceof Float32Array;
const NOT_BLANK = 100;

export function draftOf(random) {
  const magic = random.pick(['P1', 'P2', 'P2', 'P3', 'P3', 'P4', 'P5', 'P5', 'P6', 'P6', 'P7', 'PF', 'Pf']);
  const kind = magic === 'P7' && { tupleType: 'BLACKANDWHITE', channels: 1, maxval: 1 };
  // A prime width and height, so that no other shape has as many samples.
  const size = { width: random.pick([29, 37, 41]), height: random.pick([5, 7, 13]) };
  const image = randomImage(random, {
    magic,
    ...size,
    maxval: random.pick([255, 255, 255, 4095, 65535]),
    scale: -1,
    ...kind,
  });
  // Samples like blanks at either end leave a shifted raster open to two readings.
  if (image.maxval > 1)
    for (const index of [0, image.data.length - 1]) image.data[index] = image.maxval > 255 ? 0x0164 : NOT_BLANK;
  else if (magic === 'P4') image.data.fill(0, 0, 8).fill(0, -8);
  else if (magic !== 'P1' && magic !== 'P7') image.data = image.data.map(() => 1 + random.between(0, 7) / 8);
  return draftOfImage(image);
}

export function draftOfImage(image) {
  const same = (value) => value;
  const steps = { respell: same, spell: String, slice: same, pack: same, head: same, expect: same };
  return { image, claimed: {}, words: new Map(), lineEnd: () => '\n', edits: [], gap: '', ...steps };
}

export function fileOfDraft({ image, claimed, words, respell, spell, lineEnd, edits, gap, slice, pack, head }) {
  const rowSamples = image.width * image.channels;
  const wordOf = (sample, index) => {
    const word = words.get(index) ?? spell(respell(image.magic === 'P1' ? 1 - sample : sample));
    return word + ((index + 1) % rowSamples ? ' ' : lineEnd((index + 1) / rowSamples));
  };
  const raster = isPlain(image.magic)
    ? slice(Array.from(image.data, wordOf)).join('')
    : slice(pack(text(rasterOf(image))));
  const whole = head(headerOf({ ...image, ...claimed })) + gap + raster;
  return bytes(
    edits.toSorted((first, second) => first.order - second.order).reduce((file, { edit }) => edit(file), whole),
  );
}

function replaceSamples(draft, random, choices) {
  for (let count = 0; count < 3; count++) {
    const [word, sample] = random.pick(choices);
    // The two kinds of damage keep to different samples.
    const index =
      (random.between(0, 20) % ((draft.image.data.length - 1) >> 1)) * 2 + (typeof word === 'number' ? 1 : 2);
    draft.words.set(index, word);
    draft.image.data[index] = sample;
  }
}

const MESSAGES = [
  (row) => `\n\rScanlines remaining: ${row} `,
  (row) => `\n${row * 7}%\n`,
  (row) => `\nrow ${row} of 13, ${row / 8} s\n`,
  (row) => `\n\x1b[1;32m${row} done\x1b[0m\n`,
  (row) => `\n\x1b[K[${row}/13] `,
  (row) => `\nZeile ${row} \xc3\xbcbrig\r`,
  () => '\n\x1b[0m',
];

/** Each has the `kind` to be found, when it `applies`, and the `part` of the file that it takes for itself. */
export const DAMAGES = [
  {
    kind: 'TEXT_BEFORE_IMAGE',
    applies: () => true,
    apply(draft, random) {
      const log = random.pick([
        'starting\n',
        'Rendering 400 x 225...',
        'Writing a P3 file\n12 threads\r\n',
        '\x1b[31mwarning\x1b[0m\n',
      ]);
      draft.edits.push({ order: 1, edit: (file) => log + file });
    },
  },
  {
    kind: 'TEXT_IN_RASTER',
    applies: ({ image }) => isPlain(image.magic),
    apply: (draft, random) => (draft.lineEnd = random.pick(MESSAGES)),
  },
  {
    kind: 'DECIMAL_NUMBERS',
    applies: isText,
    apply: (draft, random) =>
      (draft.spell = random.pick([
        (one) => one.toFixed(1),
        (one) => one.toExponential(9),
        (one) => `${one + 0.49}`,
        (one) => (one - 0.5).toFixed(6),
      ])),
  },
  {
    kind: 'DECIMAL_NUMBERS',
    part: 'head',
    applies: (draft) => hasNumbers(draft) || isFloats(draft),
    apply: (draft) =>
      (draft.head = (head) =>
        isFloats(draft) ? head.replace('-1', '-1,000') : head.replace(/\d+(?=\s)(?<!P\d)/g, '$&.0')),
  },
  {
    kind: 'NOT_A_NUMBER',
    part: 'values',
    applies: isText,
    apply(draft, random) {
      const zeros = ['nan', '-nan', 'NaN', '-nan(ind)', '-inf', '-1.#IND00', '1.#QNAN'].map((word) => [word, 0]);
      replaceSamples(draft, random, [
        ...zeros,
        ...['inf', 'Infinity', '+INF', '1.#INF'].map((word) => [word, draft.image.maxval]),
      ]);
    },
  },
  {
    kind: 'OUT_OF_RANGE',
    part: 'range',
    applies: isText,
    apply: (draft, random) =>
      replaceSamples(draft, random, [
        [-1, 0],
        [-2147483648, 0],
        [9e9, draft.image.maxval],
      ]),
  },
  {
    kind: 'WRONG_MAGIC',
    part: 'magic',
    applies: (draft) => hasNumbers(draft) || draft.image.magic === 'P1',
    apply: (draft) => (draft.claimed.magic = `P${((+draft.image.magic[1] + 2) % 6) + 1}`),
  },
  {
    kind: 'WRONG_MAGIC',
    part: 'magic size',
    applies: hasNumbers,
    apply: (draft) => (draft.claimed.magic = { P2: 'P3', P3: 'P2', P5: 'P6', P6: 'P5' }[draft.image.magic]),
  },
  {
    kind: 'WRONG_MAGIC',
    part: 'magic size maxval head gap',
    applies: ({ image }) => image.magic === 'P5',
    apply: (draft) => (draft.head = (head) => head.replace('P5', 'P4')),
  },
  {
    kind: 'WRONG_MAXVAL',
    part: 'maxval',
    applies: (draft) => isRaw(draft) && draft.image.maxval !== 4095,
    apply: (draft) => (draft.claimed.maxval = draft.image.maxval + 1),
  },
  {
    kind: 'WRONG_MAXVAL',
    part: 'maxval raster',
    applies: (draft) => isRaw(draft) && draft.image.maxval === 65535,
    apply(draft) {
      draft.claimed.maxval = 2 ** 32 - 1;
      draft.pack = (raster) => raster.replace(/[\s\S]{2}/g, '$&$&');
    },
  },
  {
    kind: 'EXTRA_SEPARATOR',
    part: 'gap',
    applies: ({ image }) => !isPlain(image.magic),
    apply: (draft, random) => (draft.gap = random.pick(['\n', ' ', ' \n\t'])),
  },
  {
    kind: 'UTF8_SAMPLES',
    applies: isRaw,
    apply: (draft) => draft.edits.push({ order: 0, edit: (file) => text(Buffer.from(file)) }),
  },
  {
    kind: 'BYTE_ORDER',
    part: 'raster',
    applies: (draft) => isRaw(draft) && draft.image.maxval === 4095,
    apply: (draft) => (draft.pack = (raster) => text(Buffer.from(raster, 'latin1').swap16())),
  },
  {
    kind: 'PACKED_BITS',
    part: 'size',
    applies: ({ image }) => image.magic === 'P7',
    apply(draft) {
      draft.image.data.fill(0, 0, 8).fill(0, -8);
      draft.pack = () => text(rasterOf({ ...draft.image, magic: 'P4' }));
    },
  },
  {
    kind: 'WRONG_HEIGHT',
    part: 'size',
    applies: () => true,
    apply: (draft, random) => (draft.claimed.height = draft.image.height + random.pick([-3, -1, 1, 4])),
  },
  {
    kind: 'CRLF',
    part: 'encoding',
    applies: (draft) => isRaw(draft) || isFloats(draft),
    apply: (draft) => draft.edits.push({ order: 2, edit: (file) => file.replaceAll('\n', '\r\n') }),
  },
  {
    kind: 'TEXT_ENCODING',
    part: 'encoding',
    applies: ({ image }) => isPlain(image.magic),
    apply(draft, random) {
      const edit = random.pick([
        (file) => `\xef\xbb\xbf${file}`,
        (file) => text(utf16(file)),
        (file) => text(utf16(file, { bigEndian: true })),
      ]);
      draft.edits.push({ order: 3, edit });
    },
  },
];

/** False where both want the same part of the file, or where no count could tell the two apart. */
export function goTogether(first, second) {
  return first.kind !== second.kind && !first.part?.split(' ').some((part) => second.part?.split(' ').includes(part));
}
