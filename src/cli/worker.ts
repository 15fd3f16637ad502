import '../fallback.js';
import { serve } from '../node/batch/serve.js';
import { type Conversion, stageWork } from './convert/job.js';
import { onDisk } from './paths.js';

serve(
  (conversion: Conversion) => stageWork(conversion),
  ({ path }) => onDisk(path),
);
