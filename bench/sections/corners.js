import { CORNER_JOBS, prepare } from '../jobs.js';
import { measure } from '../measure.js';
import { atLeast, figure, printTable } from '../table.js';

export default function corners() {
  const rows = CORNER_JOBS.map((job) => {
    const { copy, into, loop } = prepare(job, job.make()).ways;
    const times = measure({ copy, into, loop });
    return [job.name, figure(times.copy), figure(times.into), figure(times.loop), atLeast(times.loop / times.into, 1)];
  });
  printTable('Other formats and shapes', ['job', 'copy, ms', 'with `into`, ms', 'JavaScript loop, ms', 'lead'], rows);
}
