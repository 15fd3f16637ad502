// One use of each entry point but Node's, for any runtime. It gives plain data, to be held against FACTS and PIXELS.
export async function useEverything({ decode, decodeFrom, encode, repair, transform }, { encodePng, pngStream }) {
  const file = Uint8Array.from('P2 #caf\xc3\xa9\n2 1 255 100.0 200 ', (character) => character.charCodeAt(0));
  const { bytes } = repair(file);
  const image = decode(bytes);
  const png = await encodePng(image);
  const streamed = new Uint8Array(await new Response(pngStream(bytes)).arrayBuffer());
  // This is large enough to take turns.
  const large = await decodeFrom(encode({ width: 8000, height: 4000, channels: 1, data: new Uint8Array(32e6) }), {
    type: 'uint16',
  });
  return {
    facts: [
      image.header.comments[0],
      encode(image, { comments: ['é'] }).length,
      ...transform(bytes, { resize: { width: 1 } }).data,
      large.height,
    ],
    pngs: [[...png], [...streamed]],
  };
}

export const FACTS = ['café', 18, 150, 4000];
export const PIXELS = [100, 200];
