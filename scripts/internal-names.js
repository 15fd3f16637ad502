// Property names that the build shortens, which users' minifiers cannot do for us. It is worth 5% of a bundle.
// A name belongs here only if nothing public, built in or imported uses it. `npm test` runs on the shortened code.
export const INTERNAL_NAMES = `
  abandon alpha begin bigEndian bits blank bottomUp broken byRows carry checked colors comment copies damage endLine
  endToken endsInCr engine excess extendOpening fail feed fields fillRest frame group handle held ignored inputAt isScale
  isZeroed kernels keyword layout left lines locate magicAt misplaced need numberAt numbers onExcess opening outputAt phase
  plan previous recolors report reportExcess reported rowSamples scan seekMagic separated shape splitPlanes stages
  strip stripSamples strips take toText token total touching truncated tupleTypeAt unitBytes words
`
  .trim()
  .split(/\s+/);
