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

/** The shortest text that reads back as this sample, which is a whole number or a 32-bit float. */
export function exactNumber(sample: number): string {
  if (Object.is(sample, -0)) return '-0';
  let rounded = sample;
  for (let digits = 9; digits >= 1; digits--) {
    const shorter = Number(sample.toPrecision(digits));
    if (Math.fround(shorter) === sample) rounded = shorter;
  }
  return Math.abs(rounded) >= 1e9 ? rounded.toExponential() : String(rounded);
}

/** The last part of a URL's path. */
export function fileNameIn(url: string): string {
  const name =
    url
      .replace(/[?#].*/s, '')
      .split('/')
      .findLast(Boolean) ?? 'image';
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
