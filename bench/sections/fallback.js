import '../../dist/fallback.js';
import { MAIN_JOBS, prepare } from '../jobs.js';
import { measure } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

export default function fallback() {
  // As a Content-Security-Policy would: the JIT stays, so that both sides have it.
  globalThis.WebAssembly = undefined;
  const rows = MAIN_JOBS.map((job) => {
    const { into, loop } = prepare(job, job.make()).ways;
    const times = measure({ into, loop });
    return [job.name, figure(times.into), figure(times.loop), atMost(times.into / times.loop, 2)];
  });
  printTable('The fallback, with no WebAssembly', ['job', 'with `into`, ms', 'JavaScript loop, ms', 'ratio'], rows);
}
