// Shows the first rows of an uploaded file, and lets the user say which column holds what.
import { post, Problem } from './api.js';
import { fill, h } from './dom.js';
import { choiceField } from './fields.js';
import { badge, card, table } from './parts.js';

/**
 * `purposes` are `{ path, label, tag, none }`: a column's use, its short name, and any choice that says there is no such column.
 * `units` are further controls. `onChange` is told when a column is chosen.
 */
export function columnChooser({ route, purposes, units, onChange }) {
  const [rows, lists] = [h('div', { class: 'preview' }), h('div', { class: 'contents' })];
  const element = card('What was read', null, rows, h('div', { class: 'choices' }, lists, units));
  let [chosen, preview, shown] = [{}, null, { file: null, options: null }];
  element.hidden = true;

  const nameOf = (i) => preview.header[i] || `column ${i + 1}`;
  const columnOf = (path) => chosen[path] ?? preview.guesses[path];

  function showRows() {
    const heading = (_, i) => [
      purposes.filter(({ path }) => columnOf(path) === i).map(({ tag }) => badge('info', tag)),
      h('div', null, nameOf(i)),
    ];
    fill(rows, table('The first rows of the file', preview.header.map(heading), preview.rows));
  }

  function list({ path, label, none }) {
    const guess = preview.guesses[path];
    const choices = [
      [undefined, guess == null ? 'Not chosen' : `${nameOf(guess)} (a guess)`],
      ...(none ? [[none, 'None']] : []),
      ...preview.header.map((_, i) => [i, nameOf(i)]),
    ];
    const choose = (column) => {
      chosen[path] = column;
      showRows();
      onChange();
    };
    return choiceField({ path, label, choices, onChange: choose });
  }

  // As an option takes it: by its name, or by its number where that would not tell it apart.
  function reference(column) {
    const key = (name) => name.replace(/[^\p{L}\d]/gu, '').toLowerCase();
    const name = preview.header[column];
    return key(name) && preview.header.filter((each) => key(each) === key(name)).length === 1 ? name : `${column + 1}`;
  }

  return {
    element,

    /** Reads a file, unless it is the one that is shown. One that is no table has no preview. */
    async read(file, options, signal) {
      if (shown.file === file && shown.options === JSON.stringify(options)) {
        return;
      }

      preview = await post(route, file, options, signal).catch((error) => (error instanceof Problem ? null : Promise.reject(error)));
      [chosen, shown] = [{}, { file, options: JSON.stringify(options) }];
      element.hidden = !preview?.rows?.length;
      if (!element.hidden) {
        showRows();
        fill(lists, purposes.map(list));
      }
    },

    /** The column that the user chose for a purpose, or with `orGuess` the one in use. */
    option(path, orGuess = false) {
      const column = orGuess && preview ? columnOf(path) : chosen[path];
      return typeof column === 'number' ? reference(column) : column;
    },
  };
}
