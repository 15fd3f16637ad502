import '../fallback.js';
import { type DecodeContext, decodeJob } from './batch/decode-job.js';
import { runWorker } from './batch/serve.js';
import { catchingStrayErrors } from './batch/stray-errors.js';

await runWorker((context: DecodeContext, reportLate) => {
  const job = decodeJob(context);
  return context.map ? catchingStrayErrors(job, reportLate) : job;
});
