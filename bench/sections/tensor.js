// From a file to a tensor, beside NumPy and torchvision.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decodeFileSync } from '../../dist/node/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { createRandom } from '../../test/support/random.js';
import { writePieces, writeSigns } from '../data-sets.js';
import { geometricMean, meanOf, median } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';
import { startTorchvision } from '../torchvision.js';

const WARM_ROUNDS = 5;
const ROUNDS = 40;
const normalize = { mean: [0.485, 0.456, 0.406], std: [0.229, 0.224, 0.225] };
const random = createRandom(1);

/** Each round has new crops, as each epoch has. */
function withRandomCrop({ path, width: fileWidth, height: fileHeight }) {
  const [width, height] = [random.between(150, fileWidth), random.between(150, fileHeight)];
  const [left, top] = [random.between(0, fileWidth - width), random.between(0, fileHeight - height)];
  return { path, crop: { left, top, width, height } };
}

function timeWith(decode, items, options) {
  const start = performance.now();
  for (const { path, crop } of items) decode(path, { ...options, crop });
  return performance.now() - start;
}

/** The median milliseconds for a file: ours, the peer's, and the earlier build's. */
async function race({ files, crops, resize, more }, torchvision, earlier) {
  const into = new Float32Array(3 * resize.width * resize.height);
  const options = { resize, normalize, planar: true, into, ...more };
  const times = { own: [], peer: [], earlier: [] };
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    const items = crops ? files.map(withRandomCrop) : files;
    // Whoever follows the peer finds the caches cold, so the two builds change places.
    const first = earlier && round % 2 === 0 ? timeWith(earlier, items, options) : undefined;
    const own = timeWith(decodeFileSync, items, options);
    const before = earlier && (first ?? timeWith(earlier, items, options));
    const peer = await torchvision?.ask(JSON.stringify({ items, resize, normalize }));
    if (round === 0 && Math.abs(peer?.mean - meanOf(into)) > 0.01) throw new Error('torchvision gives another tensor');
    if (round < 0) continue;
    times.own.push(own);
    times.peer.push(peer?.milliseconds);
    times.earlier.push(before);
  }
  return Object.values(times).map((list) => median(list) / files.length);
}

export default async function tensor({ against }) {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nTensors are not measured: that needs Debian's libjxl-testdata.");
  const earlier = against && (await import(pathToFileURL(resolve(against, 'dist/node/index.js')))).decodeFileSync;
  const torchvision = startTorchvision('torchvision_tensor.py');
  const small = writePieces(40, () => [520, 390]);
  const frames = writePieces(4, () => [1920, 1080]);
  const photograph = Array(3).fill({ path: PHOTOGRAPH });
  const bilinear = { width: 224, height: 224, filter: 'bilinear' };
  const bicubic = { ...bilinear, filter: 'bicubic' };
  const rows = [];
  async function addRow(name, job, goal, peer = torchvision) {
    const [own, native, before] = await race(job, peer, earlier);
    const beside = native ? [figure(native), atMost(own / native, goal)] : ['', ''];
    rows.push([name, figure(own), ...beside, ...(earlier ? [atMost(own / before, 1)] : [])]);
    return own / native;
  }

  const ratios = [
    await addRow('520×390, a random crop, to 224×224, bilinear', { files: small, crops: true, resize: bilinear }, 0.75),
    await addRow('the same, bicubic', { files: small, crops: true, resize: bicubic }),
    await addRow('520×390 to 224×224, bicubic', { files: small, resize: bicubic }),
    await addRow('1920×1080 to 640×360, bilinear', { files: frames, resize: { ...bilinear, width: 640, height: 360 } }),
    await addRow('the photograph to 224×224, bilinear', { files: photograph, resize: bilinear }),
    await addRow('the same, bicubic', { files: photograph, resize: bicubic }),
  ];
  if (torchvision)
    rows.push(
      ['the geometric mean of these six', '', '', atMost(geometricMean(ratios), 0.8)],
      ['the worst of them', '', '', atMost(Math.max(...ratios), 1.05)],
    );
  // Its goal is to be no worse than the earlier build.
  await addRow('a sign to 32×32', { files: writeSigns(400), resize: { ...bilinear, width: 32, height: 32 } });
  torchvision?.stop();

  const grays = writePieces(40, () => [520, 390], { color: 'gray' });
  const neighbours = {
    'the random crop, interleaved': { files: small, crops: true, resize: bilinear, more: { planar: false } },
    'the random crop, of gray files': {
      files: grays,
      crops: true,
      resize: bilinear,
      more: { normalize: { mean: 0.5, std: 0.2 } },
    },
    'the same as three planes': { files: grays, crops: true, resize: bilinear, more: { color: 'rgb' } },
    '1920×1080 in a letterbox of 640×640': {
      files: frames,
      resize: { ...bilinear, width: 640, height: 640, fit: 'contain' },
    },
    '520×390 to 1024×1024, bicubic': { files: small.slice(0, 4), resize: { ...bicubic, width: 1024, height: 1024 } },
  };
  for (const [name, job] of Object.entries(neighbours)) await addRow(name, job, undefined, null);
  printTable(
    'From a warm P6 to a normalised tensor, with `decodeFileSync` and `into`',
    ['job', 'ms', 'NumPy and torchvision, ms', 'ours ÷ theirs', ...(earlier ? ['÷ the earlier build'] : [])],
    rows,
  );
}
