export function figure(value) {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

function held(ratio, goal, isMet) {
  return `${figure(ratio)}×${goal === undefined ? '' : ` (${isMet ? '' : 'MISSED '}${goal})`}`;
}

export const atMost = (ratio, goal) => held(ratio, goal && `≤ ${goal}`, ratio <= goal);
export const atLeast = (ratio, goal) => held(ratio, goal && `≥ ${goal}`, ratio >= goal);

/** Prints Markdown that lines up in a terminal too. */
export function printTable(title, head, rows) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => `${row[column] ?? ''}`.length)));
  const line = (row) => `| ${widths.map((width, column) => `${row[column] ?? ''}`.padEnd(width)).join(' | ')} |`;
  console.log(
    ['', `### ${title}`, '', ...[head, widths.map((width) => '-'.repeat(width)), ...rows].map(line)].join('\n'),
  );
}
