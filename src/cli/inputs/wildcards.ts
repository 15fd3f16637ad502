// The wildcards of one name in a path, as bash reads them with its option `extglob`.

const CLASSES = new Map([
  ['alnum', '\\p{L}\\p{Nd}'],
  ['alpha', '\\p{L}'],
  ['blank', ' \\t'],
  ['cntrl', '\\p{Cc}'],
  ['digit', '0-9'],
  ['graph', '\\S'],
  ['lower', '\\p{Ll}'],
  ['print', '\\P{Cc}'],
  ['punct', '\\p{P}\\p{S}'],
  ['space', '\\s'],
  ['upper', '\\p{Lu}'],
  ['word', '\\p{L}\\p{Nd}_'],
  ['xdigit', '0-9A-Fa-f'],
]);

/** A set opens with [, and then ! or ^ if it is negated. A ] straight after that is a member, and does not close it. */
const SET_START = /\[(?:[!^]|(?![!^]))(?:\]|(?!\]))/.source;
/** Classes such as [:digit:], escaped characters and other characters, up to the closing bracket. */
const SET_REST = /(?:\[:\w+:\]|\\.|[^\]])*\]/.source;
/** As in +(a|b). */
const GROUP_START = /[?*+@!]\(/.source;
/** An escaped character, a set, the start of a group, or any one character. */
const TOKEN = new RegExp(['\\\\.', SET_START + SET_REST, GROUP_START, '.'].join('|'), 'gsu');
/** In a set: a class, a character, or a range of them. */
const MEMBER = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

/** Gives every position in a name at which a part of a pattern can end, if it begins at `start`. */
type Part = (name: string[], start: number) => number[];

function isGroupStart(token: string): boolean {
  return /^[?*+@!]\($/.test(token);
}

function isSet(token: string): boolean {
  return token.length > 2 && token.startsWith('[');
}

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** For a regular expression, in which it then has no special meaning. */
function spelled(character: string): string {
  return `\\u{${codeOf(character).toString(16)}}`;
}

/** The regular expression for a token that stands for one character. */
function sourceOf(token: string): string {
  if (token === '?') return '.';
  if (!isSet(token)) return spelled(withoutEscapes(token));
  const isNegated = '!^'.includes(token[1]);
  let members = '';
  for (const [, name, first, last = first] of token.slice(isNegated ? 2 : 1, -1).matchAll(MEMBER)) {
    if (name) members += CLASSES.get(name) ?? '';
    else if (codeOf(first) <= codeOf(last)) members += `${spelled(first)}-${spelled(last)}`;
  }
  return isNegated ? `[^${members}]` : `[${members}]`;
}

function anyStretch(name: string[], start: number): number[] {
  return Array.from({ length: name.length - start + 1 }, (_, length) => start + length);
}

function oneCharacter(token: string, ignoresCase: boolean): Part {
  const expression = new RegExp(sourceOf(token), ignoresCase ? 'sui' : 'su');
  return (name, start) => (start < name.length && expression.test(name[start]) ? [start + 1] : []);
}

/** `kind` is the sign before the group's parenthesis. */
function group(kind: string, choices: Part[]): Part {
  return (name, start) => {
    const endsFrom = (position: number): number[] => choices.flatMap((choice) => choice(name, position));
    const ends = new Set(endsFrom(start));
    if (kind === '!') return anyStretch(name, start).filter((end) => !ends.has(end));
    // The loop also visits what is added to the set while it runs.
    if (kind === '+' || kind === '*') for (const end of ends) for (const further of endsFrom(end)) ends.add(further);
    if (kind === '?' || kind === '*') ends.add(start);
    return [...ends];
  };
}

/** The choices of the group that opens at `open`, and the position of its last token. Undefined if it is never closed. */
function splitGroup(tokens: string[], open: number): { choices: string[][]; close: number } | undefined {
  const choices: string[][] = [[]];
  let depth = 0;
  for (let at = open + 1; at < tokens.length; at++) {
    const token = tokens[at];
    if (depth === 0 && token === ')') return { choices, close: at };
    if (token === '(' || isGroupStart(token)) depth++;
    else if (token === ')') depth--;
    if (depth === 0 && token === '|') choices.push([]);
    else choices[choices.length - 1].push(token);
  }
  return undefined;
}

function sequence(tokens: string[], ignoresCase: boolean): Part {
  const parts: Part[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const found = isGroupStart(token) ? splitGroup(tokens, at) : undefined;
    if (found) {
      const choices = found.choices.map((choice) => sequence(choice, ignoresCase));
      parts.push(group(token[0], choices));
      at = found.close;
    } else if (isGroupStart(token)) parts.push(sequence([...token], ignoresCase));
    else parts.push(token === '*' ? anyStretch : oneCharacter(token, ignoresCase));
  }
  return (name, start) => {
    let ends = [start];
    for (const part of parts) ends = [...new Set(ends.flatMap((end) => part(name, end)))];
    return ends;
  };
}

export function withoutEscapes(text: string): string {
  return text.replace(/\\(.)/gsu, '$1');
}

export function hasWildcards(text: string): boolean {
  const tokens = text.match(TOKEN) ?? [];
  return tokens.some((token) => token === '*' || token === '?' || isSet(token) || isGroupStart(token));
}

export function matcherFor(pattern: string, ignoresCase: boolean): (name: string) => boolean {
  const whole = sequence(pattern.match(TOKEN) ?? [], ignoresCase);
  const findsHidden = /^\\?\./.test(pattern);
  return (name) => {
    const characters = [...name];
    return (findsHidden || !name.startsWith('.')) && whole(characters, 0).includes(characters.length);
  };
}
