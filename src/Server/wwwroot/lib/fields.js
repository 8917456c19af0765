// Labelled inputs that edit one value each, and show the server's complaint about it beside them.
import { fill, h, newId } from './dom.js';
import { roundUp, splitQuantity } from './format.js';
import { note } from './parts.js';
import { controlFor } from './wording.js';

export const units = { time: ['ms', 's', 'min', 'h'], rate: ['/s', '/min', '/h'], share: ['%'] };

const isNumber = (text) => /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));

/** `choices` are pairs of a value and its words. */
export function select(label, choices, value, onChange) {
  const onchange = (event) => onChange(choices[event.target.selectedIndex][0]);
  return h(
    'select',
    { 'aria-label': label, onchange },
    choices.map(([each, words]) => h('option', { selected: each === value }, words)),
  );
}

/** Holds the place of the errors of `path`, and of any below it that have none of their own. */
export const errorPlace = (path, attributes, ...children) =>
  h('div', { ...attributes, 'data-path': path }, children, h('p', { class: 'error', id: newId(), role: 'alert' }));

/** A number and its unit, given to `onChange` as a system file has them. Any other text goes as typed, for the server to judge. */
export function quantity({ label, value, onChange, choices = [], bareUnit = choices[0], placeholder = undefined }) {
  const given = splitQuantity(value);
  const text = Array.isArray(value) ? value.join(', ') : Number.isNaN(given.number) ? (value ?? '') : given.number;
  const input = h('input', { id: newId(), value: text, inputmode: 'decimal', autocomplete: 'off', placeholder, 'aria-label': label });
  let unit = given.unit || bareUnit || '';

  function report() {
    const typed = input.value.trim();
    const list = typed.split(/,\s+/);
    onChange(
      typed === '' ? undefined : isNumber(typed) ? (unit ? typed + unit : Number(typed)) : list.every(isNumber) ? list.map(Number) : typed,
    );
  }

  const offered = [...new Set([...choices, unit])].filter(Boolean);
  const suffix =
    offered.length > 1
      ? select(
          `${label}, unit`,
          offered.map((each) => [each, each]),
          unit,
          (chosen) => {
            unit = chosen;
            report();
          },
        )
      : unit && h('span', null, unit);
  input.addEventListener('input', report);
  return { element: h('span', { class: 'quantity' }, input, suffix), input, report };
}

/** Runs from `min` to `max`, or further once a larger value is typed. */
function slider(label, { input, report }, { min = 0, max = undefined, step = undefined, stops = undefined }) {
  const range = h('input', { type: 'range', 'aria-label': `${label}, slider` });
  const paint = () => {
    range.style.setProperty('--share', `${(100 * (range.value - range.min)) / (range.max - range.min)}%`);
    range.ariaValueText = input.value || input.placeholder;
  };

  function follow() {
    const value = isNumber(input.value) ? Number(input.value) : Infinity;
    if (stops) {
      Object.assign(range, { min: 0, max: stops.length - 1, value: stops.findLastIndex((stop) => stop <= value) });
    } else {
      const most = Number.isFinite(value) && value > 0 && !(value <= max) ? roundUp(2.5 * value) : (max ?? 100);
      const notch = step ?? Number((10 ** Math.floor(Math.log10(most / 40))).toPrecision(1));
      Object.assign(range, { min: step ? min : notch, max: most, step: notch, value: Math.min(value, most) });
    }

    paint();
  }

  range.addEventListener('input', () => {
    input.value = stops ? stops[range.value] : range.value;
    paint();
    report();
  });
  input.addEventListener('input', follow);
  follow();
  return range;
}

/** A labelled `quantity`, with a slider if it has a `range`. The `hint` may be a function of the value. */
export function field({ path, hint = undefined, range = undefined, ...own }) {
  const help = h('p', { class: 'hint' });
  const explain = (value) => fill(help, typeof hint === 'function' ? hint(value) : hint);
  const { label, value, onChange } = own;
  const box = quantity({
    ...own,
    label,
    value,
    onChange: (changed) => {
      explain(changed);
      onChange(changed);
    },
  });
  explain(value);
  return errorPlace(
    path,
    { class: 'field' },
    h('label', { for: box.input.id }, label),
    box.element,
    range && slider(label, box, range),
    help,
  );
}

export function textField({ path, label, value = '', placeholder = undefined, hint = undefined, onChange }) {
  const input = h('input', { id: newId(), value, placeholder, autocomplete: 'off', oninput: () => onChange(input.value.trim()) });
  return errorPlace(path, { class: 'field' }, h('label', { for: input.id }, label), input, h('p', { class: 'hint' }, hint));
}

/** A labelled `select`. */
export function choiceField({ path, label, choices, value = undefined, hint = undefined, onChange }) {
  const list = select(label, choices, value, onChange);
  list.id = newId();
  return errorPlace(path, { class: 'field choice' }, h('label', { for: list.id }, label), list, h('p', { class: 'hint' }, hint));
}

/** A problem in a sentence that names its control, for a place that is far from it. */
export const namedProblem = ({ field: path, problem }) =>
  controlFor(path) && path !== 'target' ? `${controlFor(path)}: ${problem}` : problem;

export function clearProblems(root) {
  root.querySelectorAll('[data-path] > .error').forEach((message) => fill(message));
  for (const input of root.querySelectorAll('[aria-invalid]')) {
    ['aria-invalid', 'aria-describedby'].forEach((name) => input.removeAttribute(name));
  }
}

/** Shows a problem beside its field, or the nearest that holds it. False where `root` has none. */
export function placeProblem(root, { field: path, problem }) {
  clearProblems(root);
  const [place] = [...root.querySelectorAll('[data-path]')]
    .filter((each) => `${path}.`.startsWith(`${each.dataset.path}.`))
    .sort((a, b) => b.dataset.path.length - a.dataset.path.length);
  if (place) {
    const [message, rest] = [place.lastElementChild, path.slice(place.dataset.path.length + 1)];
    const input = place.matches('.field') && place.querySelector('input, select');
    fill(message, rest && !input && `${rest}: `, problem);
    place.closest('details')?.setAttribute('open', '');
    if (input) {
      input.setAttribute('aria-invalid', 'true');
      input.setAttribute('aria-describedby', message.id);
    }
  }

  return Boolean(place);
}

/** Marks the field, if there is one, and gives the whole message too: the fault may lie in the file, at a line that it names. */
export function fileProblem(root, problem) {
  placeProblem(root, problem);
  return note('bad', problem.message);
}
