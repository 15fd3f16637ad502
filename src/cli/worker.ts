import '../fallback.js';
import { runWorker } from '../internal/index.js';
import { type Conversion, stagingJob } from './convert/conversion.js';

runWorker((conversion: Conversion) => stagingJob(conversion));
