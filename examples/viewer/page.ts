export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** The one way that text from a file reaches the page, so it is never taken for markup. */
export function textElement(tag: string, text: string, className: string = ''): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function onClick(id: string, action: () => void): void {
  byId(id).addEventListener('click', action);
}

/** Six digits at most, with no zeros at the end. */
export function shortNumber(value: number): string {
  const rounded = Number(value.toPrecision(6));
  // JavaScript would spell out up to 21 digits.
  return Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}
