import { keepInAddress, linkTo } from '../lib/address.js';
import { get, post } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { select } from '../lib/fields.js';
import { latest } from '../lib/latest.js';
import { card, command, copyButton, introduction, layout, saveButton } from '../lib/parts.js';
import { control, isAllowed, valueAt } from './inputs.js';
import { modelResults } from './results.js';

export const title = 'Model';

const heading = 'A model of your own system';

const withoutModel = () =>
  layout(
    heading,
    card(
      'This server has no such model',
      null,
      command('surrogate retrain data/ranges/fleet.yaml --out model'),
      command('surrogate serve --model model'),
    ),
    introduction('Sliders for any system', [
      ['Say what varies', 'A ranges file names a system of any kind, the fields to vary, and the figures to learn.'],
      ['Train', 'In a few minutes, 2,000 such systems are simulated and learned.'],
      ['Slide', 'Serve the model, and this view has a slider for each field. Every answer has a 95% interval.'],
    ]),
  );

export async function open(shared) {
  const model = await get('v1/model');
  if (!model) {
    return withoutModel();
  }

  const { vary, learn, timeUnit } = model;
  const weight = (i) => learn.reduce((sum, { importance }) => sum + importance[i], 0);
  const ranges = vary.flatMap(({ path, range }, i) => (range && range[0] < range[1] ? [[i, path]] : []));
  const state = shared ?? {
    point: vary.map((field) => (field.oneOf ? 0 : valueAt(field, 0.5))),
    along: ranges.map(([i]) => i).sort((a, b) => weight(b) - weight(a))[0] ?? 0,
  };
  if (!vary.every((field, i) => isAllowed(field, state.point[i])) || (ranges.length > 0 && !ranges.some(([i]) => i === state.along))) {
    throw new Error('The link is for another model.');
  }

  let system = model.system;
  const keep = () => keepInAddress('model', state);
  const solver = latest(
    async (signal) => {
      const { point, along } = structuredClone(state);
      const answer = await post('page/model', { point, along }, {}, signal);
      system = answer.system;
      results.show(answer, along, point[along]);
    },
    (problem) => results.showProblem(problem),
  );
  const setting = (target, key) => (value) => {
    target[key] = value;
    solver.run();
    keep();
  };
  const results = modelResults(model, ranges.length > 0 && select('Field of the curve', ranges, state.along, setting(state, 'along')));
  const element = layout(
    heading,
    card(
      system.name ?? 'System',
      [copyButton('Copy link', () => linkTo('model', state)), saveButton('system.json', () => JSON.stringify(system, null, 2))],
      vary.map((field, i) => control(field, state.point[i], timeUnit, setting(state.point, i))),
      h('p', { class: 'hint' }, 'Everything else is as in the system that the model was trained on.'),
    ),
    results.elements,
  );
  element.addEventListener('show', keep);
  element.addEventListener('discard', solver.stop);
  solver.run();
  return element;
}
