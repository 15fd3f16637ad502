// A slow, plain second reading of the formats, which shares nothing with the package.
import { text } from './bytes.js';
import { impliedKind, isBitmap, isFloat, isPlain } from './images.js';

const GAP = '(?:[ \\t-\\r]|#[^\\r\\n]*[\\r\\n])';
const OPENING = new RegExp(`^${GAP}*[Pp]([1-7f]|F4?)`);
const SIZE = `^${GAP}+(\\d+)${GAP}+(\\d+)`;
const TWO_FIELDS = new RegExp(`${SIZE}${GAP}`);
const THREE_FIELDS = new RegExp(`${SIZE}${GAP}+(\\d+)${GAP}`);
const FLOAT_FIELDS = new RegExp(`${SIZE}${GAP}+([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)${GAP}`);

function readText(raw) {
  return Buffer.from(raw, 'latin1').toString().trim();
}

function readPamFields(rest) {
  const found = { TUPLTYPE: [] };
  let length = 0;
  for (const line of rest.split('\n').slice(0, -1)) {
    length += line.length + 1;
    const [, keyword, raw] = /^[ \t-\r]*(#|[^ \t-\r]*)(.*)$/s.exec(line);
    const value = readText(raw);
    if (keyword === 'ENDHDR' && !value) {
      const [width, height, channels, maxval] = ['WIDTH', 'HEIGHT', 'DEPTH', 'MAXVAL'].map((name) =>
        /^\d+$/.test(found[name]) ? +found[name] : 0,
      );
      return { width, height, channels, maxval, tupleType: found.TUPLTYPE.filter(Boolean).join(' '), length };
    }
    if (keyword === 'TUPLTYPE') found.TUPLTYPE.push(value);
    else if (/^(WIDTH|HEIGHT|DEPTH|MAXVAL)$/.test(keyword)) found[keyword] = value;
    else if (keyword && keyword !== '#') break;
  }
  return undefined;
}

function readPnmFields(rest, magic) {
  const match = (isBitmap(magic) ? TWO_FIELDS : isFloat(magic) ? FLOAT_FIELDS : THREE_FIELDS).exec(rest);
  if (!match) return undefined;
  const [whole, width, height, last = 1] = match;
  const [tupleType, channels] = impliedKind(magic);
  const [maxval, scale] = isFloat(magic) ? [1, +last] : [+last, 1];
  if (!scale || !Number.isFinite(scale)) return undefined;
  return { width: +width, height: +height, channels, maxval, tupleType, scale, length: whole.length };
}

function readHeader(input) {
  const opening = OPENING.exec(input);
  if (!opening) return undefined;
  const magic = `P${opening[1]}`;
  const fields = (magic === 'P7' ? readPamFields : readPnmFields)(input.slice(opening[0].length), magic);
  if (!fields || fields.maxval > 65535) return undefined;
  const isSane = ['width', 'height', 'channels', 'maxval'].every((name) => fields[name] && fields[name] < 2 ** 31);
  return isSane ? { ...fields, magic, length: opening[0].length + fields.length } : undefined;
}

/** Fills `data`, and is true if the raster is damaged, or a further number follows. */
function readPlain(raster, { magic, maxval }, data) {
  const token = magic === 'P1' ? /()(\d)/y : /(-?)(\d+)(?=[ \t-\r,#]|$)/y;
  const gap = /(?:[ \t-\r,]+|#[^\r\n]*)*/y;
  let isDamaged = false;
  for (let index = 0; index < data.length; index++) {
    gap.test(raster);
    token.lastIndex = gap.lastIndex;
    const match = token.exec(raster);
    if (!match) return true;
    gap.lastIndex = token.lastIndex;
    isDamaged ||= !!match[1] || +match[2] > maxval;
    const value = match[1] ? 0 : Math.min(+match[2], maxval);
    data[index] = magic === 'P1' ? 1 - value : value;
  }
  gap.test(raster);
  return isDamaged || /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?([ \t-\r,#]|$)/i.test(raster.substr(gap.lastIndex, 40));
}

/** Undefined if the header ends in CR LF, and no reading fits. */
function undoTextMode(head, raster, magic, length) {
  const isPam = magic === 'P7';
  if (raster.length === length || !(isPam ? head.endsWith('\r\n') : head.endsWith('\r') && raster[0] === '\n')) {
    return raster;
  }
  const skipped = isPam ? raster : raster.slice(1);
  const collapsed = skipped.replaceAll('\r\n', '\n');
  const fits = (reading) => reading.length === length;
  const unclosed = skipped.replace(/\r\n$/, '');
  const collapsedReadings = /(?<!\r)\n/.test(skipped) ? [] : [collapsed, unclosed.replaceAll('\r\n', '\n')];
  const usesCrAlone = !head.includes('\n') && head.slice(0, -1).includes('\r');
  return [...collapsedReadings, skipped, unclosed].find(fits) ?? (usesCrAlone ? raster : undefined);
}

function readRaw(head, rest, { magic, width, height, channels, maxval, scale }, data) {
  const rowSamples = width * channels;
  const size = magic === 'P4' ? 1 / 8 : data.BYTES_PER_ELEMENT;
  const rowBytes = Math.ceil(rowSamples * size);
  const undone = undoTextMode(head, rest, magic, rowBytes * height);
  const raster = Buffer.from(undone ?? rest, 'latin1');
  const mayFollow = /^([ \t-\r]*\n)?$|^[ \t-\r]*[Pp]([1-7Ff]([ \t-\r#]|$)|[Hh][ \t-\r]|F4)/;
  let isDamaged = undone === undefined || !mayFollow.test(undone.slice(rowBytes * height));
  for (let index = 0; index < data.length; index++) {
    const [row, column] = [Math.floor(index / rowSamples), index % rowSamples];
    const at = row * rowBytes + Math.floor(column * size);
    if (at + Math.ceil(size) > raster.length) return true;
    if (size === 4) {
      data[(height - 1 - row) * rowSamples + column] = scale < 0 ? raster.readFloatLE(at) : raster.readFloatBE(at);
    } else {
      const value = size < 1 ? (~raster[at] >> (7 - (column % 8))) & 1 : raster.readUIntBE(at, size);
      isDamaged ||= value > maxval;
      data[index] = Math.min(value, maxval);
    }
  }
  return isDamaged;
}

function fromUtf16(input) {
  if (input.length < 2) return undefined;
  const even = Buffer.from(input.subarray(0, input.length & ~1));
  const readings = [() => even.toString('utf16le'), () => even.swap16().toString('utf16le')];
  const found = readings.map((read) => read()).find((units) => /^[\ufeffPp# \t-\r]/.test(units));
  return found && found.replace(/^\ufeff/, '') + (input.length % 2 ? '?' : '');
}

/**
 * The first image as recover mode gives it, with `isDamaged` set if only that mode would. Undefined where no mode
 * would. An image of more than `mostSamples` has no `data`.
 */
export function scalarDecode(input, mostSamples = Infinity) {
  const wide = fromUtf16(input);
  const whole = wide ?? text(input).replace(/^\xef\xbb\xbf/, '');
  const header = readHeader(whole);
  if (!header || (wide !== undefined && !isPlain(header.magic))) return undefined;
  const { magic, width, height, channels, maxval, length } = header;
  if (width * height * channels > mostSamples) return header;
  const data = new (isFloat(magic) ? Float32Array : maxval > 255 ? Uint16Array : Uint8Array)(width * height * channels);
  const [head, rest] = [whole.slice(0, length), whole.slice(length)];
  const isDamaged = isPlain(magic) ? readPlain(rest, header, data) : readRaw(head, rest, header, data);
  return { ...header, data, isDamaged };
}
