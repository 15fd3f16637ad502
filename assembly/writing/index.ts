export { copySamples, invertSamples, packBits } from './samples';
export { countDigits, printSamples } from './text';
