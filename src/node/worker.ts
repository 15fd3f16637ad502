import '../fallback.js';
import { type DecodeContext, decodeJob, withMap } from './batch/decode-job.js';
import { pilingJob } from './batch/piles.js';
import { runWorker } from './batch/serve.js';
import { catchingStrayErrors } from './batch/stray-errors.js';

await runWorker((context: DecodeContext, reportLate) => {
  if (context.batchSize !== undefined) return pilingJob(context);
  const job = decodeJob(context);
  return context.map ? catchingStrayErrors(withMap(job, context.map, false), reportLate) : job;
});
