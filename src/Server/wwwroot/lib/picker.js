import { h } from './dom.js';
import { select } from './fields.js';

/** Chooses among the server's examples. `clear` says that the system is the user's own now. */
export function examplePicker(examples, chosen, onChoose, describe = (example) => example.system.name ?? example.file) {
  const choices = [[null, 'Your own system'], ...examples.map((example) => [example, describe(example)])];
  const list = select('Start from', choices, chosen, onChoose);
  list.options[0].disabled = list.options[0].hidden = true;
  return { element: h('label', { class: 'picker' }, 'Start from', list), clear: () => (list.selectedIndex = 0) };
}
