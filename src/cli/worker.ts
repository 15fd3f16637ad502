import '../fallback.js';
import { runWorker } from '../node/batch/serve.js';
import { type Conversion, stagingJob } from './convert/job.js';

await runWorker((conversion: Conversion) => stagingJob(conversion));
