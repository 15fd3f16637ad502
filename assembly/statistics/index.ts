export { tallyBytes, tallySamples } from './tally';
