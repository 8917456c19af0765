// Shows a result of any kind of system.
import { post, sentence } from './api.js';
import { fill, h } from './dom.js';
import { askedFigures, figure, figures, show, showFigure, showInterval } from './format.js';
import { latest } from './latest.js';
import { badge, button, note, table, tile, working } from './parts.js';

const methods = new Map([
  ['surrogate', 'Learned model'],
  ['exact', 'Exact'],
  ['simulation', 'Simulation'],
  ['fluid', 'Formula'],
]);

export const methodName = (method) => methods.get(method) ?? `Approximation: ${method}`;

export const methodBadge = ({ method }) => badge(method === 'exact' ? 'good' : methods.has(method) ? 'info' : 'warn', methodName(method));

/** Why it has its method, and how to read it. */
export function methodNote(result) {
  const shown = result.approximate?.filter((field) => Object.hasOwn(figures, field)) ?? [];
  const estimated = new Set(shown.map((field) => (/^p\d/.test(field) ? 'percentiles' : figure(field)[0].toLowerCase())));
  return [
    result.reason && sentence(`a solver answered because ${result.reason}`),
    estimated.size > 0 && `Only estimated: ${[...estimated].join(', ')}.`,
    JSON.stringify(result).includes('"intervals":{"') && 'Small figures are 95% intervals.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** For a system that was fitted to a log, the two parts of its responses' intervals. */
export function intervalParts({ overall, timeUnit }) {
  const ends = (part, field) => showInterval(field, { ...overall, intervals: overall.uncertainty[part] }, timeUnit);
  return (
    overall.uncertainty && [
      table(
        'The parts of the intervals',
        ['Figure', 'The model’s part', 'The log’s part'],
        ['meanResponse', 'p95Response', 'p99Response'].map((field) => [figure(field)[0], ends('model', field), ends('log', field)]),
      ),
      h(
        'p',
        { class: 'hint' },
        'This system was fitted to a log. The model’s part is how far it was from the log’s replay. ',
        'The log’s part is how far another log of that length may be; a longer log narrows it.',
      ),
    ]
  );
}

export const warnings = (result) => result?.warnings?.map((text) => note('warn', sentence(text)));

export const figureTile = (field, metrics, timeUnit) =>
  tile(figure(field)[0], showFigure(field, metrics?.[field], timeUnit), showInterval(field, metrics, timeUnit));

const cell = ({ metrics, simulated }, field, timeUnit) => [
  showFigure(field, metrics[field], timeUnit),
  h('small', null, showInterval(field, metrics, timeUnit)),
  simulated?.[field] != null && h('small', { class: 'simulated' }, 'sim. ', showFigure(field, simulated[field], timeUnit)),
];

/** One row's figures, one below the other. */
export function figureList(row, timeUnit) {
  const fields = [...Object.keys(figures).filter((field) => field in row.metrics), ...askedFigures(row.metrics)];
  return table(
    'Figures overall',
    ['Figure', 'Overall'],
    fields.map((field) => [figure(field)[0], cell(row, field, timeUnit)]),
  );
}

/** Rows are `{ name, metrics, simulated, mark }`. Only those `fields` that some row has get a column. */
export function figureTable(heading, rows, fields, timeUnit, markHeader = undefined) {
  const columns = fields.filter((field) => rows.some((row) => field in row.metrics));
  return table(
    `Figures by ${heading.toLowerCase()}`,
    [heading, ...(markHeader ? [markHeader] : []), ...columns.map((field) => figure(field)[0])],
    rows.map((row) => [row.name, ...(markHeader ? [row.mark] : []), ...columns.map((field) => cell(row, field, timeUnit))]),
  );
}

function verdict(answer, simulated) {
  const parts = (result) => [result.overall, ...(result.classes ?? []), ...(result.chains ?? [])];
  const gaps = parts(answer).flatMap((ours, i) =>
    ['meanResponse', 'meanJobResponse', 'cycleTime']
      .map((field) => Math.abs(ours?.[field] / parts(simulated)[i]?.[field] - 1))
      .filter(Number.isFinite),
  );
  const gap = Math.max(0, ...gaps);
  const size = show('share', Math.max(Math.ceil(1000 * gap), 1) / 1000);
  return gaps.length === 0
    ? note('plain', 'The simulated figures stand below the others.')
    : gap <= 0.1
      ? note('good', `A simulation agrees: every average response is within ${size} of it.`)
      : note('warn', `A simulation differs: an average response is ${size} away from it.`);
}

/** The button that checks `current()`, a `{ system, result }`, by simulation. `onResult` gets the simulated result. */
export function simulationCheck(current, onResult) {
  const outcome = h('div', { class: 'stack', 'aria-live': 'polite' });
  const check = latest(
    async (signal) => {
      const { system, result } = current();
      fill(outcome, working('Simulating…'));

      // Not the seed of a fallback, which would only agree with itself.
      const simulated = await post('v1/simulate', system, { seed: 2 }, signal);
      fill(outcome, verdict(result, simulated), warnings(simulated));
      onResult(simulated);
    },
    (problem) => fill(outcome, note('bad', problem.problem)),
  );
  const start = button('Check by simulation', check.run);
  return {
    button: start,
    outcome,
    reset(isPossible) {
      check.stop();
      fill(outcome);
      start.disabled = !isPossible;
    },
  };
}
