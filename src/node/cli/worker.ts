import { serve } from '../batch/serve.js';
import { type Conversion, stageWork } from './convert-job.js';

export default serve((conversion: Conversion) => stageWork(conversion));
