// A control for each field that a model varies. None can leave its range.
import { fill, h, newId } from '../lib/dom.js';
import { select } from '../lib/fields.js';
import { count, show } from '../lib/format.js';

const notches = 400;

const choiceName = (choice) => (typeof choice === 'string' ? choice : JSON.stringify(choice));

/** A field's value in words. */
export function showValue(field, value, timeUnit) {
  if (field.oneOf) {
    return choiceName(field.oneOf[value]);
  }

  const measure = field.path === 'load' ? 'share' : field.unit === '' ? 'count' : field.unit.startsWith('/') ? 'rate' : 'time';
  return measure === 'share' ? `${count(100 * value)}%` : show(measure, value, timeUnit);
}

/** The value that lies a share of the way through a field's range, rounded as someone would type it. */
export function valueAt({ range: [low, high], whole, logarithmic }, share) {
  const value = logarithmic && low > 0 ? low * (high / low) ** share : low + share * (high - low);
  return Math.min(high, Math.max(low, whole ? Math.round(value) : Number(value.toPrecision(3))));
}

export const isAllowed = (field, value) =>
  field.oneOf
    ? Number.isInteger(value) && value >= 0 && value < field.oneOf.length
    : value >= field.range[0] && value <= field.range[1] && (!field.whole || Number.isInteger(value));

function shareOf({ range: [low, high], logarithmic }, value) {
  return low === high ? 0 : logarithmic && low > 0 ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

function slider(field, start, timeUnit, onChange) {
  // A short run of counts has a notch for each, so that an arrow key moves by one.
  const [low, high] = field.range;
  const isStepped = field.whole && high - low <= notches;
  const limits = isStepped ? { min: low, max: high, value: start } : { min: 0, max: notches, value: notches * shareOf(field, start) };
  const range = h('input', { type: 'range', id: newId(), disabled: low === high, ...limits });
  const words = h('output', { for: range.id, 'aria-live': 'off' });

  function paint(value) {
    range.style.setProperty('--share', `${(100 * (range.value - range.min)) / (range.max - range.min || 1)}%`);
    fill(words, (range.ariaValueText = showValue(field, value, timeUnit)));
  }

  range.addEventListener('input', () => {
    const value = isStepped ? Number(range.value) : valueAt(field, range.value / notches);
    paint(value);
    onChange(value);
  });
  paint(start);
  return h('div', { class: 'field' }, h('label', { for: range.id }, field.path), words, range);
}

export function control(field, value, timeUnit, onChange) {
  const choices = field.oneOf?.map((choice, i) => [i, choiceName(choice)]);
  return choices
    ? h('div', { class: 'field' }, h('span', null, field.path), select(field.path, choices, value, onChange))
    : slider(field, value, timeUnit, onChange);
}
