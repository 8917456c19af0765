import { warnings } from '../lib/answers.js';
import { post, sentence } from '../lib/api.js';
import { chart, colourOf, tipRow } from '../lib/chart.js';
import { fill, h } from '../lib/dom.js';
import { count, scaleFor, show } from '../lib/format.js';
import { latest } from '../lib/latest.js';
import { badge, button, card, note, table, tile, working } from '../lib/parts.js';
import { showValue } from './inputs.js';

function showEnds(measure, { value, interval }, timeUnit) {
  const { factor, suffix } = scaleFor(measure, value, timeUnit);
  return `${interval.map((end) => count(end * factor)).join('–')}${suffix}`;
}

const importanceTable = ({ vary, learn }) =>
  table(
    'Which fields matter most',
    ['Field', ...learn.map(({ path }) => path)],
    vary
      .map(({ path }, i) => ({ path, shares: learn.map(({ importance }) => importance[i]) }))
      .sort((a, b) => Math.max(...b.shares) - Math.max(...a.shares))
      .map(({ path, shares }) => [path, ...shares.map((share) => `${Math.round(100 * share)}%`)]),
  );

/** One chart for each sort of figure, since times and shares cannot share an axis. */
function curves({ vary, learn, timeUnit }) {
  const groups = [...new Set(learn.map(({ measure }) => measure))].map((measure) => ({
    measure,
    picture: chart(),
    members: learn.map((figure, index) => ({ ...figure, index })).filter((figure) => figure.measure === measure),
  }));
  return {
    elements: groups.map(({ picture }) => picture.element),
    draw({ curve }, along, here) {
      const field = vary[along];
      const name = (value) => showValue(field, value, timeUnit);
      for (const { measure, picture, members } of groups) {
        const tip = (x) => [
          h('strong', null, `${field.path} ${name(x)}`),
          members.map(({ path, index }) =>
            tipRow(colourOf(index), path, show(measure, curve.find(({ at }) => at === x)?.figures[index]?.value, timeUnit)),
          ),
        ];
        picture.draw({
          label: `${members.map(({ path }) => path).join(', ')} against ${field.path}`,
          x: { title: field.path, min: field.range[0], max: field.range[1], step: field.whole ? 1 : undefined, show: name },
          y: { show: (value) => show(measure, value, timeUnit) },
          series: members.map(({ path, index }) => ({
            name: path,
            colour: colourOf(index),
            points: curve.map(({ at, figures }) => ({ x: at, y: figures[index]?.value, interval: figures[index]?.interval })),
          })),
          marks: [{ x: here, label: name(here) }],
          tip: (x) => tip(x).flat(),
        });
      }
    },
  };
}

/** The model's figures at the sliders' point, their curves, and a check by simulation. */
export function modelResults(model, alongPicker) {
  const { learn, timeUnit } = model;
  const [summary, status, remarks] = ['tiles', 'status', 'stack'].map((name) => h('div', { class: name }));
  const outcome = h('div', { class: 'stack', 'aria-live': 'polite' });
  const pictures = curves(model);
  let shown;

  function simulatedRow({ path, place, measure }, i, simulated) {
    const [field, part] = [place.at(-1), place.slice(0, -1).reduce((within, step) => within?.[step], simulated)];
    const cell = ({ value, interval }) => [
      show(measure, value, timeUnit),
      value != null && interval && !interval.includes(null) && h('small', null, showEnds(measure, { value, interval }, timeUnit)),
    ];
    return [path, cell(shown.figures[i] ?? {}), cell({ value: part?.[field], interval: part?.intervals?.[field] })];
  }

  const check = latest(
    async (signal) => {
      fill(outcome, working('Simulating…'));
      const simulated = await post('v1/simulate', shown.system, {}, signal);
      const rows = learn.map((figure, i) => simulatedRow(figure, i, simulated));
      fill(outcome, table('The model beside a simulation', ['Figure', 'Model', 'Simulation'], rows), warnings(simulated));
    },
    (problem) => fill(outcome, note('bad', problem.problem)),
  );
  const start = button('Check by simulation', check.run, { disabled: true });

  function paint(figures, state, ...notes) {
    check.stop();
    fill(outcome);
    fill(status, state);
    fill(remarks, notes);
    fill(
      summary,
      learn.map(({ path, measure }, i) =>
        tile(path, show(measure, figures[i]?.value, timeUnit), figures[i] && showEnds(measure, figures[i], timeUnit)),
      ),
    );
  }

  return {
    elements: [
      h('section', { class: 'card summary', 'aria-label': 'The learned figures' }, summary, status),
      remarks,
      alongPicker && card('Along one field', alongPicker, pictures.elements),
      card('Check', start, outcome, h('p', { class: 'hint' }, 'Small figures and shaded bands are 95% intervals.')),
      card(
        'Which fields matter most',
        null,
        importanceTable(model),
        h('p', { class: 'hint' }, 'Each field’s share of a figure’s variation over the ranges, with what it does together with others.'),
      ),
    ],
    showProblem(problem) {
      start.disabled = true;
      paint([], badge('bad', 'No answer'), note('bad', problem.message));
    },
    show(answer, along, here) {
      shown = answer;
      start.disabled = false;
      const state = answer.figures.length > 0 ? badge('info', 'Learned model') : badge('bad', 'No answer');
      paint(answer.figures, state, answer.reason && note('warn', sentence(answer.reason)), warnings(answer));
      if (alongPicker) {
        pictures.draw(answer, along, here);
      }
    },
  };
}
