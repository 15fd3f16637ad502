import type { Header } from 'pnm-wasm';
import type { Fault } from './messages.js';
import { byId, textElement } from './page.js';

const MOST_COMMENTS = 200;

export function addFact(name: string, value: string | number): void {
  byId('facts').append(textElement('dt', name), textElement('dd', `${value}`));
}

export function showHeader(name: string, header: Header | undefined): void {
  const comments = header?.comments.slice(0, MOST_COMMENTS) ?? [];
  const hidden = (header?.comments.length ?? 0) - comments.length;
  if (hidden > 0) comments.push(`… and ${hidden} more`);
  byId('comments').replaceChildren(...comments.map((comment) => textElement('li', comment)));
  byId('comment-section').hidden = comments.length === 0;
  byId('facts').replaceChildren();
  addFact('File', name);
  if (!header) return;
  addFact('Format', header.magic);
  addFact('Size', `${header.width} × ${header.height}`);
  addFact('Channels', `${header.channels} ${header.tupleType && `(${header.tupleType})`}`);
  if (header.scale === undefined) addFact('Maxval', header.maxval);
  else addFact('Scale', header.scale);
}

export function showFaults(faults: Fault[]): void {
  const items = faults.map(({ message, code, offset, isError }) => {
    const item = textElement('li', `${message}.`, isError ? 'error' : '');
    if (offset !== undefined) item.prepend(textElement('strong', `${code} at byte ${offset}`), textElement('br', ''));
    return item;
  });
  byId('faults').replaceChildren(...items);
}
