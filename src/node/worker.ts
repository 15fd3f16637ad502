import '../fallback.js';
import { decodeJob } from './batch/decode-job.js';
import { serve } from './batch/serve.js';

serve(decodeJob, (path) => path);
