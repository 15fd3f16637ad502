import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import pixmap from '@fitbit/portable-pixmap';
import { ImageMagick, initializeImageMagick } from '@imagemagick/magick-wasm';
import { Transformer } from '@napi-rs/image';
import { read } from '@thi.ng/pixel-io-netpbm';
import Vips from 'wasm-vips';

await initializeImageMagick(
  readFileSync(createRequire(import.meta.url).resolve('@imagemagick/magick-wasm/magick.wasm')),
);
const vips = await Vips({ dynamicLibraries: [] });
vips.Cache.max(0);
export const stopPeers = () => vips.shutdown();

function withVips(bytes, { options }, header) {
  const source = vips.Source.newFromMemory(bytes);
  const images = [vips.Image.newFromSource(source)];
  const next = (step) => images.push(step(images.at(-1)));
  if (options.type === 'uint8' && header.maxval > 255) next((image) => image.cast('uchar', { shift: true }));
  if (options.type === 'uint16') {
    next((image) => image.linear(65535 / header.maxval, 0.5));
    next((image) => image.cast('ushort'));
  }
  if (options.color === 'rgba') next((image) => image.bandjoin(255));
  const samples = images.at(-1).writeToMemory();
  for (const handle of [...images, source]) handle.delete();
  return samples;
}

/** Each gives its samples, or throws where it cannot do the job. */
const PEERS = {
  'thi.ng': (bytes) => read(bytes).data,
  fitbit: (bytes) => pixmap.default.parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).toRGBA8888(),
  'wasm-vips': withVips,
  'napi-rs': (bytes) => new Transformer(bytes).rawPixelsSync(),
  'magick-wasm': (bytes, { options }, { width, height, channels }) =>
    ImageMagick.read(bytes, (image) =>
      image.getPixels((pixels) =>
        pixels.toByteArray(0, 0, width, height, options.color === 'rgba' ? 'RGBA' : channels === 3 ? 'RGB' : 'R'),
      ),
    ),
};

/** How a peer's output differs from ours: '' if it does not, undefined if it is not this job's at all. */
function difference(output, expected) {
  if (output.byteLength !== expected.byteLength) return undefined;
  let note = '';
  let samples = new expected.constructor(output.buffer, output.byteOffset, expected.length);
  if (output instanceof Uint32Array) {
    note = 'packs pixels as 0x00RRGGBB';
    samples = samples.map((_, index) => (index % 4 === 3 ? 255 : output[index >> 2] >> (16 - (index % 4) * 8)));
  }
  const largest = samples.reduce((most, sample, index) => Math.max(most, Math.abs(sample - expected[index])), 0);
  return largest > 1 ? undefined : largest ? 'truncates, so samples differ by 1' : note;
}

/** The peers that can do a job, and notes on those whose output is not the same. */
export function peersFor(job, bytes, header, expected) {
  const peers = {};
  const notes = [];
  for (const [name, peer] of Object.entries(PEERS)) {
    let note;
    try {
      note = difference(peer(bytes, job, header), expected);
    } catch {
      continue;
    }
    if (note !== undefined) peers[name] = () => peer(bytes, job, header);
    if (note) notes.push(`${name} ${note}`);
  }
  return { peers, notes };
}
