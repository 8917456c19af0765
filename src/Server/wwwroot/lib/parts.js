// The pieces that views are laid out with.
import { download, fill, h } from './dom.js';

export const card = (title, tools, ...content) =>
  h('section', { class: 'card' }, h('header', null, h('h2', null, title), tools && h('div', { class: 'tools' }, tools)), content);

export const more = (summary, ...content) => h('details', null, h('summary', null, summary), h('div', { class: 'stack' }, content));

/** `tone` is good, warn, bad or plain. */
export const note = (tone, ...content) => h('div', { class: `note ${tone}`, role: tone === 'bad' ? 'alert' : null }, content);

export const badge = (tone, text) => h('span', { class: `badge ${tone}` }, text);

export const working = (text) => h('span', { class: 'working', role: 'status' }, text);

export const button = (text, onclick, attributes = {}) => h('button', { type: 'button', onclick, ...attributes }, text);

export const iconButton = (symbol, label, onclick, disabled = false) =>
  button(symbol, onclick, { class: 'icon', 'aria-label': label, title: label, disabled });

/** A view: what is given at the side, and what follows from it. */
export const layout = (title, inputs, outputs) =>
  h(
    'div',
    { class: 'view' },
    h('h1', { class: 'unseen' }, title),
    h('div', { class: 'inputs' }, inputs),
    h('div', { class: 'outputs' }, outputs),
  );

/** The first cell of each row names it. */
export function table(label, headers, rows) {
  return h(
    'div',
    { class: 'scroll', tabindex: 0, role: 'region', 'aria-label': label },
    h(
      'table',
      null,
      h(
        'thead',
        null,
        h(
          'tr',
          null,
          headers.map((header) => h('th', { scope: 'col' }, header)),
        ),
      ),
      h(
        'tbody',
        null,
        rows.map(([first, ...cells]) =>
          h(
            'tr',
            null,
            h('th', { scope: 'row' }, first),
            cells.map((cell) => h('td', null, cell)),
          ),
        ),
      ),
    ),
  );
}

export const tile = (label, value, detail) =>
  h('div', { class: 'tile' }, h('span', null, label), h('strong', null, value), h('small', null, detail || '\u00a0'));

export function copyButton(words, text) {
  const element = button(words, async () => {
    // The clipboard is closed to pages served over plain HTTP from another machine.
    try {
      await navigator.clipboard.writeText(text());
      fill(element, 'Copied');
      setTimeout(() => fill(element, words), 1500);
    } catch {
      prompt('Copy this:', text());
    }
  });
  return element;
}

export const saveButton = (name, text) => button('Download', () => download(new Blob([`${text().trimEnd()}\n`]), name));

// A browser would break a line between a flag's dashes.
export const command = (line) =>
  h(
    'div',
    { class: 'command' },
    h(
      'code',
      null,
      line.split(' ').map((word, i) => [i > 0 && ' ', h('span', null, word)]),
    ),
    copyButton('Copy', () => line),
  );

/** Takes a file that is dropped on it or chosen, or offers a sample. With `multiple`, `onFile` gets them all. */
export function dropZone({ what, formats, sample, onFile, multiple = false }) {
  const name = h('strong', null, `Drop ${what} here`);
  const take = (chosen) => {
    const files = [...chosen].slice(0, multiple ? undefined : 1);
    if (files.length > 0) {
      fill(name, files[0].name, files.length > 1 && ` and ${files.length - 1} more`);
      onFile(...files);
    }
  };
  const input = h('input', {
    type: 'file',
    multiple,
    class: 'unseen',
    onchange: () => {
      take(input.files);
      input.value = '';
    },
  });
  const hover = (isOver) => (event) => {
    event.preventDefault();
    zone.classList.toggle('over', isOver);
  };
  const ondrop = (event) => {
    hover(false)(event);
    take(event.dataTransfer.files);
  };
  const zone = h(
    'div',
    { class: 'drop', ondragover: hover(true), ondragleave: hover(false), ondrop },
    name,
    h('p', { class: 'hint' }, formats),
    h(
      'div',
      { class: 'tools' },
      h('label', { class: 'button primary' }, 'Choose a file', input),
      button('Try a sample', async () => take([await sample()])),
    ),
  );
  return zone;
}

/** What a view shows before it has a file. `steps` are pairs of a heading and a sentence or two. */
export const introduction = (title, steps) =>
  card(
    title,
    null,
    h(
      'ol',
      { class: 'guide' },
      steps.map(([heading, text]) => h('li', null, h('h3', null, heading), h('p', null, text))),
    ),
  );
