/** Some milliseconds of arithmetic on each image. */
export default function heavyMap({ data }) {
  let hash = 0;
  for (let round = 0; round < 200; round++) {
    for (let index = 0; index < data.length; index++) hash = (Math.imul(hash, 31) + data[index]) | 0;
  }
  return hash;
}
