import { linkTo, readAddress } from './lib/address.js';
import { h } from './lib/dom.js';
import { note } from './lib/parts.js';
import * as ask from './ask/view.js';
import * as fit from './fit/view.js';
import * as jobs from './jobs/view.js';
import * as llm from './llm/view.js';
import * as model from './model/view.js';
import * as networks from './networks/view.js';
import * as queue from './queue/view.js';
import * as staffing from './staffing/view.js';

/** A view has a `title`, and `open(state)`, which gives its element. The first is the default. */
const views = new Map(Object.entries({ ask, queue, fit, staffing, networks, llm, model, jobs }));

/** What has been opened, so that a view is found as it was left. */
const opened = new Map();
const main = document.querySelector('main');
const links = new Map([...views].map(([name, view]) => [name, h('a', { href: linkTo(name) }, view.title)]));
let shown;

async function open(view, readState) {
  try {
    return await view.open(readState());
  } catch {
    const element = await view.open(null);
    element.prepend(note('warn', 'This link is damaged or cut short, so an example is shown in its place.'));
    return element;
  }
}

async function show() {
  const address = readAddress();
  const name = (shown = views.has(address.view) ? address.view : 'ask');
  const view = views.get(name);
  document.title = `${view.title} · Surrogate`;
  links.forEach((link, other) => (link.ariaCurrent = other === name ? 'page' : null));
  try {
    if (address.hasState || !opened.has(name)) {
      opened.get(name)?.dispatchEvent(new Event('discard'));
      opened.set(name, await open(view, address.readState));
    }

    if (shown === name) {
      main.replaceChildren(opened.get(name));
      opened.get(name).dispatchEvent(new Event('show'));
    }
  } catch (error) {
    main.replaceChildren(note('bad', error.message));
  }
}

document.querySelector('nav').append(...links.values());
addEventListener('hashchange', show);
show();
