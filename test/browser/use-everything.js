// One use of each entry point but Node's, for any runtime. It gives plain data, to be held against FACTS and PIXELS.
export async function useEverything({ decode, encode, repair, transform }, { encodePng, pngStream }) {
  const file = Uint8Array.from('P2 #caf\xc3\xa9\n2 1 255 100.0 200 ', (character) => character.charCodeAt(0));
  const { bytes } = repair(file);
  const image = decode(bytes);
  const png = await encodePng(image);
  const streamed = new Uint8Array(await new Response(pngStream(bytes)).arrayBuffer());
  return {
    facts: [
      image.header.comments[0],
      encode(image, { comments: ['é'] }).length,
      ...transform(bytes, { resize: { width: 1 } }).data,
    ],
    pngs: [[...png], [...streamed]],
  };
}

export const FACTS = ['café', 18, 150];
export const PIXELS = [100, 200];
