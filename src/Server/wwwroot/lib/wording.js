// The server's messages are written for the command. Here its options become the names of the page's own controls.

/** The label of the control for an option or a field, in the view that is shown. */
export function controlFor(path) {
  const place = [...document.querySelectorAll('main [data-path]')].find((each) => each.getAttribute('data-path') === path);
  const label = place?.querySelector(':scope > label')?.textContent;
  return label && `“${label}”`;
}

// What stands in quotes is the user's own text, and is passed over.
const quoted = String.raw`(?<!\w)'[^']*'`;
const value = String.raw`${quoted}|\d[\w.%]*(?<!\.)|(?:dmy|mdy|point|comma|ms|s|d)\b`;
const option = new RegExp(String.raw`${quoted}|--set ([\w.]+)(?:=(${value}|\w+))?|--([a-z][a-z-]*)(?: (${value})| [A-Z]+\b)?`, 'g');
const clause = new RegExp(String.raw`(?:${quoted}|[^;.]|\.(?! |$))+[;.]?`, 'g');

function reword(text, isFirst) {
  let isPossible = true;
  const worded = text.replace(option, (typed, field, set, flag, given) => {
    const [name, chosen] = [field ?? flag, set ?? given];
    if (!name) {
      return typed;
    }

    const control = controlFor(name);
    isPossible &&= Boolean(control);
    return control && name !== 'target' ? control + (chosen ? ` as ${chosen}` : '') : [name, chosen].filter(Boolean).join(' ');
  });

  // Advice that the page has no control for is left out.
  return isPossible || isFirst ? worded : '';
}

export function inPageWords(text) {
  const clauses = text.match(clause) ?? [];
  const buffer = controlFor('buffer');
  return clauses
    .map((each, i) => reword(each, i === 0))
    .join('')
    .replace(/;$/, '')
    .replace(/set a buffer/, (words) => (buffer ? `limit the ${buffer}` : words));
}
