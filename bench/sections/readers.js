import { decode, PnmReader } from '../../dist/index.js';
import { sourceOf } from '../inputs.js';
import { MAIN_JOBS } from '../jobs.js';
import { measure, mustMatch } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

export default function readers() {
  const jobs = [{ ...MAIN_JOBS[0], name: 'P6 8-bit, stored', options: {} }, MAIN_JOBS[0], MAIN_JOBS.at(-1)];
  const rows = jobs.map(({ name, make, options }) => {
    const bytes = make();
    const expected = decode(bytes, options).data;
    const reused = { ...options, into: new Uint8Array(expected.length) };
    const read = () => new PnmReader(sourceOf(bytes), reused).readImage();
    mustMatch(name, read().data, expected);
    const times = measure({ whole: () => decode(bytes, reused), read });
    return [name, figure(times.whole), figure(times.read), atMost(times.read / times.whole, 1.3)];
  });
  printTable('From a ByteSource, with `into`', ['job', '`decode`, ms', '`PnmReader`, ms', 'ratio'], rows);
}
