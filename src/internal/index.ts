// All that the command may use beyond the public types. The rest of this folder serves only the command.
export { isFault, messageOf } from '../faults.js';
export { MAX_DIMENSION } from '../header/magic.js';
export { toError } from '../node/batch/errors.js';
export type { FileResult, Job, PathRequest } from '../node/batch/job.js';
export { runInOrder } from '../node/batch/run.js';
export { runWorker } from '../node/batch/serve.js';
export { withDescriptor } from '../node/descriptor-share.js';
export { statusAt, untilReady } from '../node/descriptors.js';
export { packageFile } from '../node/locations.js';
export type { Fetched } from '../node/open-file.js';
export { isGranted } from '../node/permissions.js';
export { toYCbCr } from '../pixels/one-pixel.js';
export { type Conflict, readTransformSettings, type TransformSettings } from '../transform/options.js';
export { CHOICES } from './choices.js';
export type { FileOrStream } from './contents.js';
export type { Encoding, Losses, Misfit } from './encode-as.js';
export type { OpenImage } from './open-image.js';
export { type Walked, walkImages } from './walk.js';
