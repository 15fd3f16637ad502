// What the command may use to go through files and their images, on threads too.
export { positionOf } from '../cursor.js';
export { magicAt } from '../header/signatures.js';
export type { FileResult, Job, PathRequest } from '../node/batch/job.js';
export { runInOrder } from '../node/batch/run.js';
export { runWorker } from '../node/batch/serve.js';
export { Contents, type FileOrStream } from '../node/contents.js';
export { withDescriptor } from '../node/descriptor-share.js';
export { fillFrom, statusAt, untilReady } from '../node/descriptors.js';
export { packageFile } from '../node/locations.js';
export type { Fetched } from '../node/open-file.js';
export { isGranted } from '../node/permissions.js';
export { leaveImage, readHeader } from '../readers/between-images.js';
export type { RowReader } from '../readers/row-reader.js';
export type { InputBuffer, Routine } from '../streams/input-buffer.js';
export { isTurnDue, takeTurn } from '../streams/turns.js';
export type { AsyncSource } from '../streams/types.js';
