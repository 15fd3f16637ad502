// For each kernel, a random valid call: it may write inputs to `memory`, which is otherwise noise. It gives the
// arguments as `values`, and the `length` of the output at `to`. `reach` is how far it may write, if further. `isExact` forbids any overrun, `floats` is the size of
// floats whose NaNs may differ, and `state` picks what matters of the words at STATE.
import {
  BYTE,
  ENTRY_SCALE,
  ENTRY_TAPS,
  FLOAT,
  NUMBER,
  OCT_BYTES,
  QUAD_BYTES,
  STATE,
  TABLE,
  TALLY_BYTES,
  TAP_BYTES,
  TAP_WEIGHT,
  WORD,
} from '../../src/wasm/constants.ts';

const SIZES = [BYTE, WORD, FLOAT];
const ODD_FLOATS = [0, -0, 1, -1, 2, 0.5, Number.NaN, Infinity, -Infinity, 1e-42, 3e38];

function maxvalOf(random, size) {
  if (size === FLOAT) return 1;
  if (size === BYTE) return random.pick([255, 255, 1, random.between(1, 255)]);
  return random.pick([65535, 65535, 4095, 1023, random.between(1, 65535)]);
}

function writeSamples({ random, memory, from }, count, size, maxval, isBigEndian) {
  for (let at = from; at < from + count * size; at += size) {
    const order = isBigEndian ? 'BE' : 'LE';
    if (size !== FLOAT) memory[`writeUInt${order}`](random.chance(0.1) ? maxval : random.between(0, maxval), at, size);
    else memory[`writeFloat${order}`](random.chance(0.05) ? random.pick(ODD_FLOATS) : random.fraction(), at);
  }
}

/** Samples of a random kind, so many for each of `count`. */
function anySamples(setting, channels, sizes = SIZES) {
  const size = setting.random.pick(sizes);
  const maxval = maxvalOf(setting.random, size);
  writeSamples(setting, setting.count * channels, size, maxval);
  return { size, maxval, floats: size === FLOAT && FLOAT };
}

const anyNoData = (random, maxval) => random.pick([Number.NaN, Number.NaN, 0, maxval]);

const words = (bytes, count) => Array.from({ length: count }, (_, index) => bytes.readUInt32LE(index * 4));

const DECODING = {
  weighFloats(setting) {
    const { random, from, count } = setting;
    const channels = random.pick([1, 1, 2, 4]);
    const isBigEndian = random.chance(0.5);
    writeSamples(setting, count * channels, FLOAT, 1, isBigEndian);
    // Whole blocks from 0 to 1 have a path of their own.
    for (let index = random.between(0, count) - 1; index >= 0; index--)
      setting.memory.writeFloatLE(random.pick([0, 0.3, 1]), from + index * FLOAT);
    return { values: [from, count, channels * FLOAT, isBigEndian, random.pick([0, 0, Number.NaN, -1])], length: 0 };
  },
  unpackBits({ random, from, to, count }) {
    const rows = random.between(1, 5);
    return { values: [from, to, count, rows, random.pick([1, 255, 100])], length: count * rows };
  },
  reverseRows({ random, from, to, count }) {
    const rows = random.between(1, 5);
    return { values: [from, to, count, rows], length: count * rows };
  },
  widenHalves: ({ random, from, to, count }) => ({
    values: [from, to, count, random.chance(0.5)],
    length: count * 4,
    floats: FLOAT,
  }),
  scale(setting) {
    const { random, from, to, count } = setting;
    const [fromSize, toSize] = [random.pick(SIZES), random.pick(SIZES)];
    const maxval = maxvalOf(random, fromSize);
    const newMax = fromSize === toSize && random.chance(0.3) ? maxval : maxvalOf(random, toSize);
    const isBigEndian = fromSize > BYTE && random.chance(0.5);
    if (random.chance(0.8)) writeSamples(setting, count + random.pick([0, 64]), fromSize, maxval, isBigEndian);
    return { values: [from, to, count, fromSize, toSize, isBigEndian, maxval, newMax], length: count * toSize };
  },
  selectChannels({ random, from, to, count }) {
    const [size, stored, channels] = [random.pick(SIZES), random.between(1, 6), random.pick([1, 3, 4])];
    const colors = stored > 2 && channels > 1 ? 0x210 : 0;
    const map = colors | (random.pick([15, Math.min(stored - 1, 3)]) << 12);
    const values = [from, to, count, stored * size, size, channels, map, maxvalOf(random, size)];
    return { values, length: count * channels * size };
  },
  toGray(setting) {
    const { random, from, to, count } = setting;
    const { size, maxval } = anySamples(setting, 3);
    const toSize = random.pick([size, FLOAT]);
    return {
      values: [from, to, count, size, toSize, maxval],
      length: count * toSize,
      floats: toSize === FLOAT && FLOAT,
    };
  },
  cmykToRgb(setting) {
    const { random, from, to, count } = setting;
    const channels = random.between(4, 6);
    const { size, maxval, floats } = anySamples(setting, channels);
    return { values: [from, to, count, channels * size, size, maxval], length: count * 4 * size, floats };
  },
  splitPlanes({ random, from, to, count }) {
    const [size, planes] = [random.pick(SIZES), random.between(1, 6)];
    return { values: [from, to, count, planes, size, count * size + random.between(0, 9)], isExact: true };
  },
  parsePlain({ random, memory, from, to, count }) {
    const maxval = random.pick([1, 1, 9, 255, 255, 1000, 65535]);
    const isBitmap = maxval === 1 && random.chance(0.8);
    const oddness = random.pick([0, 0, 0.002, 0.1]);
    const odd = () => random.pick([',', '#9\n', '-', 'x', '999999999999', '0000000', '\r\n', '   ']);
    const token = () =>
      `${random.between(0, maxval)}${random.chance(oddness) ? odd() : random.pick(isBitmap ? [' ', ''] : ' \n')}`;
    const text = Array.from({ length: count }, token).join('');
    const end = from + memory.write(text.slice(0, random.pick([text.length, random.between(0, text.length)])), from);
    memory.fill(0, STATE, STATE + 32);
    return {
      values: [from, end, to, random.pick([count, random.between(1, count)]), maxval, isBitmap, random.pick([0, 7])],
      length: () => memory.readUInt32LE(STATE + 12) * (maxval > 255 ? 2 : 1),
      // A stretch that the SIMD path gives up has been written, but within the samples that were wanted.
      reach: count * 2,
      state(bytes) {
        const [phase, value, at, stored, start] = words(bytes, 5);
        return [phase, at, stored, phase >= NUMBER && [value, start]];
      },
    };
  },
};

const WRITING = {
  packBits(setting) {
    const { random, from, to, count } = setting;
    const rows = random.between(1, 5);
    writeSamples(setting, count * rows, BYTE, 1);
    return { values: [from, to, count, rows], length: Math.ceil(count / 8) * rows };
  },
  invertSamples(setting) {
    const { from, to, count } = setting;
    const { size, maxval, floats } = anySamples(setting, 1);
    return { values: [from, to, count, size, maxval], length: count * size, floats };
  },
  copySamples({ random, from, to, count }) {
    const size = random.pick(SIZES);
    return { values: [from, to, count, size * random.between(1, 4), size * random.between(1, 4), size], isExact: true };
  },
  countDigits: (setting) => ({
    values: [setting.from, setting.count, anySamples(setting, 1, [BYTE, WORD]).size],
    isExact: true,
  }),
  printSamples(setting) {
    const { random, memory, from, to, count } = setting;
    const { size, maxval } = anySamples(setting, 1, [BYTE, WORD]);
    const rowSamples = random.between(1, 200);
    memory.writeUInt32LE(random.between(1, rowSamples), STATE);
    memory.writeUInt32LE(random.between(0, 70), STATE + 4);
    const values = [from, to, count, size, rowSamples, maxval, maxval === 1 && random.chance(0.5)];
    return { values, length: (result) => result, state: (bytes) => words(bytes, 2) };
  },
};

function writeDoubles({ random, memory }, at, count) {
  for (let index = 0; index < count; index++) {
    memory.writeDoubleLE(random.chance(0.02) ? random.pick(ODD_FLOATS) : random.fraction() * 300, at + index * 8);
  }
}

/** `count` becomes whole pixels. `alpha` is also the number of channels that it weighs. */
function anyPixels(setting) {
  const channels = setting.random.between(1, 6);
  setting.count = Math.ceil(setting.count / channels) * channels;
  return { channels, alpha: setting.random.pick([0, setting.random.between(0, channels - 1)]) };
}

const ENTRY_BYTES = ENTRY_TAPS + 10 * TAP_BYTES;

/** So many entries at TABLE, whose taps lie among `sources` places that are `stride` bytes apart. */
function writeTable({ random, memory }, entries, sources, stride, { isPaired = false, taps = 10, leastSum = 1 } = {}) {
  for (let entry = TABLE; entry < TABLE + entries * ENTRY_BYTES; entry += ENTRY_BYTES) {
    memory.writeUInt32LE(random.between(1, taps - 1), entry);
    memory.writeDoubleLE(
      isPaired ? 1 / random.between(leastSum, 99999) : 1 + random.fraction() / 1e6,
      entry + ENTRY_SCALE,
    );
    for (let tap = entry + ENTRY_TAPS; tap < entry + ENTRY_TAPS + taps * TAP_BYTES; tap += TAP_BYTES) {
      memory.writeUInt32LE(random.between(0, sources - 1) * stride, tap);
      if (isPaired)
        for (const side of [0, 2]) memory.writeInt16LE(random.between(-9999, 32767), tap + TAP_WEIGHT + side);
      else memory.writeFloatLE(random.fraction() - 0.2, tap + TAP_WEIGHT);
    }
  }
}

function writeMeans({ random, memory }, at, count, highest) {
  for (let index = 0; index < count; index++) {
    const mean = (random.fraction() * 1.2 - 0.1) * highest;
    memory.writeFloatLE(random.chance(0.2) ? Math.round(mean * 2) / 2 : mean, at + index * FLOAT);
  }
}

function averageRows(setting) {
  const { random, from, to } = setting;
  const weighted = random.pick([0, 0, 1, 3]);
  const count = Math.ceil(setting.count / (weighted + 1)) * (weighted + 1);
  const { size } = anySamples({ ...setting, count }, 6);
  writeTable(setting, 1, 6, count * size);
  return { values: [from, to, count, TABLE, size, weighted], length: count * FLOAT, floats: FLOAT };
}

function averageColumns(setting) {
  const { random, from, to } = setting;
  const channels = random.between(1, 9);
  const pixels = random.between(1, 60);
  writeSamples(setting, 50 * channels * 4, FLOAT, 1);
  writeTable(setting, pixels, 50, channels * QUAD_BYTES);
  return {
    values: [from, to, pixels, channels, TABLE, ENTRY_BYTES],
    length: pixels * channels * QUAD_BYTES,
    floats: FLOAT,
  };
}

/** Rows of bytes are taken in groups, so there must be many. */
const BYTE_ROWS = { isPaired: true, taps: 50 };
/** Means that become words are rounded by a sum, which works only below 2^22. */
const WORD_MEANS = { isPaired: true, leastSum: 9999 };

function averageByteRows(setting) {
  const { random, from, to, count } = setting;
  writeTable(setting, 1, 9, count, BYTE_ROWS);
  return { values: [from, to, count, TABLE, random.pick([2, 512])], length: count * FLOAT };
}

const OCTS = {
  averageByteRowsToWords(setting) {
    const { random, memory, from, to, count } = setting;
    writeTable(setting, 1, 9, count, BYTE_ROWS);
    memory.writeDoubleLE(2 ** -random.between(14, 22), TABLE + ENTRY_SCALE);
    return { values: [from, to, count, TABLE], length: count * WORD, reach: count * FLOAT };
  },
  rowsToOcts: ({ random, from, to, count }) => ({
    values: [from, to, count, count * WORD + random.between(0, 64)],
    length: count * OCT_BYTES,
  }),
  averageOctColumns(setting) {
    const { random, memory, from, to } = setting;
    const channels = random.between(1, 9);
    const pixels = random.between(1, 60);
    // Small enough that no sum overflows.
    for (let at = 0; at < 50 * channels * OCT_BYTES; at += WORD)
      memory.writeInt16LE(random.between(-999, 6000), from + at);
    writeTable(setting, pixels, 50, channels * OCT_BYTES, WORD_MEANS);
    const length = pixels * channels * OCT_BYTES;
    const gap = random.pick([0, length]);
    return { values: [from, to, pixels, channels, TABLE, ENTRY_BYTES, gap], length: length + gap };
  },
  octsToBytes({ random, memory, from, to, count }) {
    for (let at = 0; at < count * OCT_BYTES; at += WORD) memory.writeInt16LE(random.between(-40, 300), from + at);
    return { values: [from, to, count, maxvalOf(random, BYTE)], length: count * 8 };
  },
};

const FAST_RESIZE = {
  ...OCTS,
  averageByteRows,
  averageRows,
  averageRowsExactly: averageRows,
  averageColumns,
  averageColumnsExactly: averageColumns,
  rowsToQuads: ({ random, from, to, count }) => ({
    values: [from, to, count, count * FLOAT + random.between(0, 64)],
    length: count * QUAD_BYTES,
  }),
  divideByAlpha(setting) {
    const { random, to } = setting;
    const colors = random.pick([1, 3]);
    const pixels = Math.ceil(setting.count / 4);
    writeMeans(setting, to, pixels * (colors + 1) * 4, 255);
    return { values: [to, pixels, colors, 255, random.pick([0, 512])], isExact: true };
  },
  roundExactly(setting) {
    const { random, to, count } = setting;
    writeSamples({ ...setting, from: to }, count * 4, FLOAT, 1);
    const newMax = maxvalOf(random, WORD);
    return { values: [to, count, newMax, newMax], isExact: true };
  },
  quadsToFloats(setting) {
    const { random, from, to, count } = setting;
    const maxval = maxvalOf(random, random.pick(SIZES));
    const channels = random.between(1, 2);
    if (maxval === 1) writeSamples(setting, count * channels * 4, FLOAT, 1);
    else writeMeans(setting, from, count * channels * 4, maxval);
    const normalize = random.pick([
      [0, 1],
      [random.fraction(), random.fraction() - 0.5],
    ]);
    return {
      values: [from, to, count, channels * QUAD_BYTES, maxval, random.chance(0.5), ...normalize],
      length: count * 4 * FLOAT,
      floats: FLOAT,
    };
  },
  quadsToWholeNumbers(setting) {
    const { random, from, to, count } = setting;
    const size = random.pick([BYTE, WORD]);
    const newMax = maxvalOf(random, size);
    const maxval = random.pick([newMax, 1, 1000]);
    writeMeans(setting, from, count * 4, maxval);
    return { values: [from, to, count, size, Math.fround(newMax / maxval), newMax], length: count * 4 * size };
  },
};

const talliesOf = (lanes) => (bytes) =>
  Array.from({ length: (lanes * TALLY_BYTES) / 8 }, (_, index) => bytes.readDoubleLE(TABLE - STATE + index * 8));

const STATISTICS = {
  tallyBytes: ({ random, from, count }) => ({
    values: [from, count, random.pick([16, 48, 21])],
    isExact: true,
    state: talliesOf(16),
  }),
  tallySamples(setting) {
    const { random, from, count } = setting;
    const columns = random.pick([4, 5]);
    const { size, maxval } = anySamples(setting, columns);
    return {
      values: [from, count, columns * size, size, anyNoData(random, maxval)],
      isExact: true,
      state: talliesOf(4),
    };
  },
};

const TRANSFORMING = {
  mirrorRows({ random, from, to, count }) {
    const [rows, pixelBytes] = [random.between(1, 4), random.between(1, 20)];
    const width = Math.ceil(count / pixelBytes);
    return { values: [from, to, width, rows, pixelBytes], length: width * rows * pixelBytes };
  },
  findExtremes(setting) {
    const { random, memory, from, count } = setting;
    const channels = random.pick([1, 1, 2, 5]);
    const { size, maxval } = anySamples(setting, channels);
    memory.writeFloatLE(random.pick([Infinity, 0.5]), STATE);
    memory.writeFloatLE(random.pick([-Infinity, 0.5]), STATE + 4);
    return {
      values: [from, count, size, size * channels, anyNoData(random, maxval)],
      isExact: true,
      state: (bytes) => words(bytes, 2),
    };
  },
  pickSamples(setting) {
    const { random, from, to, count } = setting;
    const { size, maxval } = anySamples(setting, 1);
    const channels = random.between(1, 5);
    const steps = [random.between(0, 5000), random.pick([1024, random.between(1024, 9999)])].map((part) => part / 1024);
    const pixel = [channels, random.between(1, channels), random.between(0, channels - 1)];
    return {
      values: [from, to, count, size, ...steps, ...pixel, anyNoData(random, maxval)],
      length: (found) => found * FLOAT,
    };
  },
  markMissing(setting) {
    const { random, from, to, count } = setting;
    const { size, maxval } = anySamples(setting, 1);
    writeSamples({ ...setting, from: to }, count, FLOAT, 1);
    return { values: [from, to, count, size, anyNoData(random, maxval)], length: count * 2 * FLOAT, floats: FLOAT };
  },
  layOver(setting) {
    const { random, from, to, count } = setting;
    const channels = random.pick([2, 2, 4, random.between(2, 9)]);
    anySamples(setting, channels, [FLOAT]);
    writeSamples({ ...setting, from: TABLE }, channels, FLOAT, 1);
    const values = [from, to, count, channels, random.between(1, channels - 1), random.chance(0.3)];
    return { values, length: count * (channels - 1) * FLOAT, floats: FLOAT };
  },
  stretch(setting) {
    const { random, from, to, count } = setting;
    const { size, maxval } = anySamples(setting, 1);
    const toSize = random.pick(SIZES);
    const newMax = maxvalOf(random, toSize);
    const terms = [
      random.pick([1, 1, 0.5]),
      random.fraction() * maxval,
      (random.pick([3, -3]) * newMax) / maxval,
      random.pick([0, 0, 0.3]),
    ];
    return { values: [from, to, count, size, toSize, newMax, ...terms.map(Math.fround)], length: count * toSize };
  },
  rescaleChannel(setting) {
    const { random, from, to, count } = setting;
    const [channels, toSize] = [random.between(1, 4), random.pick(SIZES)];
    const { size, maxval } = anySamples(setting, channels);
    return { values: [from, to, count, channels, size, toSize, maxval, maxvalOf(random, toSize)], isExact: true };
  },
  normalize(setting) {
    const { random, memory, from, to, count } = setting;
    const period = random.between(1, 9);
    anySamples(setting, 1, [FLOAT]);
    for (const row of [0, 1]) {
      const numbers = Array.from({ length: period }, random.fraction);
      for (let index = 0; index < period + 3; index++)
        memory.writeFloatLE(numbers[index % period], TABLE + (row * (period + 3) + index) * 4);
    }
    return { values: [from, to, count, period], length: count * 4, floats: FLOAT };
  },
  addByteRows(setting) {
    const { random, memory, from, to, count } = setting;
    const rows = random.between(1, count < 20 ? 255 : 9);
    for (let row = 0; row <= rows; row++)
      memory.writeInt16LE(row < rows ? random.between(1, 32767) : 0, TABLE + row * 2);
    writeDoubles(setting, to, count);
    return { values: [from, to, count, rows], length: count * 8, floats: 8 };
  },
  addRow(setting) {
    const { channels, alpha } = anyPixels(setting);
    const { random, from, to, count } = setting;
    writeDoubles(setting, to, count);
    return {
      values: [from, to, count, anySamples(setting, 1).size, random.between(1, 1e6), channels, alpha],
      length: count * 8,
      floats: 8,
    };
  },
  sumColumns(setting) {
    const { random, from, to } = setting;
    const [channels, pixels] = [random.between(1, 6), random.between(1, 60)];
    writeDoubles(setting, from, 60 * channels);
    writeTable(setting, pixels, 60, channels * 8);
    return {
      values: [from, to, pixels, channels, TABLE, ENTRY_BYTES, random.fraction()],
      length: pixels * channels * 8,
      floats: 8,
    };
  },
  finishRow(setting) {
    const { channels, alpha } = anyPixels(setting);
    const { random, from, to, count } = setting;
    const size = random.pick(SIZES);
    writeDoubles(setting, from, count);
    const values = [
      from,
      to,
      count,
      size,
      random.fraction() * 99,
      maxvalOf(random, size),
      size !== FLOAT || random.chance(0.5),
      channels,
      alpha,
    ];
    return { values, length: count * size, floats: size === FLOAT && FLOAT };
  },
};

const PNG = {
  filterRows({ random, memory, from, to, count }) {
    const [rows, pixelBytes] = [random.between(1, 4), random.pick([1, 2, 3, 4, 6, 8])];
    const rowBytes = Math.ceil(count / pixelBytes) * pixelBytes;
    // Few values, so that Paeth's ties come up.
    if (random.chance(0.5)) for (let at = from; at < from + rowBytes * 5; at++) memory[at] %= 4;
    return {
      values: [from + rowBytes, to, rowBytes, rows, pixelBytes, random.pick([0, 2, 4, 4])],
      length: (rowBytes + 1) * rows,
    };
  },
  packGray(setting) {
    const { random, from, to, count } = setting;
    const [rows, bits] = [random.between(1, 4), random.pick([1, 2, 4])];
    writeSamples(setting, count * rows, BYTE, 2 ** bits - 1);
    return { values: [from, to, count, rows, bits], length: Math.ceil((count * bits) / 8) * rows };
  },
  adler32({ random, memory, from, count }) {
    if (random.chance(0.3)) memory.fill(255, from, from + count * 9);
    return { values: [from, count * random.pick([1, 9]), random.pick([1, 0xfff0fff0 | 0])], isExact: true };
  },
};

export const CALLS = { ...DECODING, ...WRITING, ...TRANSFORMING, ...FAST_RESIZE, ...STATISTICS, ...PNG };
