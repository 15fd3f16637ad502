// Brace expansion, as bash does it: a{b,c} stands for ab and ac, and f{8..10} for f8, f9 and f10.

const NUMBERS = /^([-+]?\d+)\.\.([-+]?\d+)(?:\.\.[-+]?(\d+))?$/;
const LETTERS = /^([a-z])\.\.([a-z])(?:\.\.[-+]?(\d+))?$/i;

function* countFrom(first: number, last: number, stepText: string | undefined): Generator<number> {
  const step = (Number(stepText) || 1) * (last < first ? -1 : 1);
  for (let index = 0; index <= (last - first) / step; index++) yield first + index * step;
}

function* numberSequence([, first, last, step]: string[]): Generator<string> {
  const isPadded = [first, last].some((end) => /^-?0\d/.test(end));
  const width = isPadded ? Math.max(first.length, last.length) : 0;
  for (const number of countFrom(Number(first), Number(last), step)) {
    const sign = number < 0 ? '-' : '';
    yield sign + `${Math.abs(number)}`.padStart(width - sign.length, '0');
  }
}

function* letterSequence([, first, last, step]: string[]): Generator<string> {
  for (const code of countFrom(first.charCodeAt(0), last.charCodeAt(0), step)) yield String.fromCharCode(code);
}

/** The choices between the brace at `open` and its partner, if they are a list or a sequence. */
function groupAt(word: string, open: number): { choices: Iterable<string>; end: number } | undefined {
  const parts: string[] = [];
  let start = open + 1;
  let depth = 0;
  for (let at = start; at < word.length; at++) {
    const character = word[at];
    if (character === '\\') at++;
    else if (character === '{') depth++;
    else if (character === '}' && depth > 0) depth--;
    else if (depth === 0 && (character === ',' || character === '}')) {
      parts.push(word.slice(start, at));
      start = at + 1;
      if (character === ',') continue;
      if (parts.length > 1) return { choices: parts, end: start };
      const numbers = NUMBERS.exec(parts[0]);
      if (numbers) return { choices: numberSequence(numbers), end: start };
      const letters = LETTERS.exec(parts[0]);
      return letters ? { choices: letterSequence(letters), end: start } : undefined;
    }
  }
  return undefined;
}

export function* expandBraces(word: string): Generator<string> {
  for (let at = 0; at < word.length; at++) {
    if (word[at] === '\\') at++;
    else if (word[at] === '{') {
      const group = groupAt(word, at);
      if (!group) continue;
      for (const choice of group.choices) {
        for (const middle of expandBraces(choice)) {
          for (const rest of expandBraces(word.slice(group.end))) yield word.slice(0, at) + middle + rest;
        }
      }
      return;
    }
  }
  yield word;
}
