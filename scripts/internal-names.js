// Property names that the build shortens, which users' minifiers cannot do for us. It is worth 5% of a bundle.
// A name belongs here only if nothing public, built in or imported uses it. `npm test` runs on the shortened code.
export const INTERNAL_NAMES = `
  abandon alpha base begin bigEndian bits blank bottomUp broken byRows carry checked colors comment convert copies count
  damage endLine endsInCr endToken engine excess extendOpening fail feed fields fillRest first flush frame group handle
  held ignored inputAt isScale isZeroed kernels keyword layout left lines locate magicAt misplaced need numberAt numbers
  onExcess opening outputAt phase plan previous recolors report reported reportExcess rowSamples scan seekMagic
  separated shape splitPlanes stages stop strip strips stripSamples take token total toText touching truncated
  tupleTypeAt unitBytes warn words
`
  .trim()
  .split(/\s+/);
