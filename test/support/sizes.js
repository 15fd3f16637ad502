/** `npm test` does a share of each long run. `npm run test:exhaustive` does all of it. */
const IS_FULL_SIZE = process.env.FULL_SIZE === 'true';

export const sized = (quick, full) => (IS_FULL_SIZE ? full : quick);
