import { decodeBatches, decodeFiles } from 'pnm-wasm/node';

const bytes = new Uint8Array(0);

export const withUndefined = (signal?: AbortSignal, threads?: number) => decodeFiles([], { signal, threads });

for await (const batch of decodeBatches([{ path: 'a', label: 1 }], { batchSize: 1 })) {
  batch.items[0].label satisfies number;
  batch.paths[0] satisfies string;
  batch.errors[0].item.label satisfies number;
}
for await (const { item, path } of decodeFiles([{ bytes, name: 'a' }])) [item.name, path] satisfies [string, undefined];
for await (const { path } of decodeFiles(['a'])) path satisfies string;
