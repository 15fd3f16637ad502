// What the command may use to put a fault into its own words.
export { PnmError } from '../errors.js';
export { fault, isFault, isStep, messageOf, RECOVER, REPAIR } from '../faults.js';
export { toError } from '../node/batch/errors.js';
export type { Finding } from '../repair/findings.js';
export { repairBytes } from '../repair/repair.js';
export type { Code, Fault, Remedy, Step, Warning } from '../types.js';
