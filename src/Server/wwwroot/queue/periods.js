// A queue's periods: their editor, their plot, and the counts that sizing gives them.
import { chart, tipRow } from '../lib/chart.js';
import { fill, h } from '../lib/dom.js';
import { errorPlace, select, units } from '../lib/fields.js';
import { count, figure, roundUp, scaleFor, show, showFigure, showInterval } from '../lib/format.js';
import { button, card, iconButton, table, tile } from '../lib/parts.js';

const periodName = (period, p) => period.name ?? `period ${p + 1}`;

const orders = [
  [false, 'Once, from an empty queue'],
  [true, 'Round and round'],
];

/** `bound` and `restructure` are the form's own. */
export function periodEditor(system, bound, restructure) {
  const periods = system.periods ?? [];
  const counted = system.replicas == null ? 'servers' : 'replicas';

  function change(list) {
    Object.assign(system, { periods: list });
    if (list.length === 0) {
      ['periods', 'repeat'].forEach((key) => delete system[key]);
    }
  }

  const group = (period, p) =>
    errorPlace(
      `periods.${p}`,
      { class: 'class stack period', role: 'group', 'aria-label': `Period ${p + 1}` },
      h(
        'div',
        { class: 'field name' },
        h('b', null, periodName(period, p)),
        iconButton('×', `Remove period ${p + 1}`, () => restructure(() => change(periods.toSpliced(p, 1)), '.add-period')),
      ),
      bound(`periods.${p}.length`, 'Lasts', { choices: units.time }),
      bound(`periods.${p}.load`, 'Traffic, times usual', { range: { max: 4, step: 0.1 } }, 1),
      bound(`periods.${p}.${counted}`, `Its ${counted}`, { placeholder: 'as usual' }),
    );
  const add = () => restructure(() => change([...periods, { length: periods.at(-1)?.length ?? '1min' }]), '.period:last-child input');
  const setOrder = (repeat) => restructure(() => (system.repeat = repeat || undefined), 'select[aria-label="How the periods run"]');
  return card(
    'Periods',
    null,
    errorPlace(
      'periods',
      { class: 'stack' },
      periods.length > 0
        ? select('How the periods run', orders, system.repeat === true, setOrder)
        : h('p', { class: 'hint' }, 'With none, the figures are for a steady state. Add some for a spike or a day.'),
      h('div', { class: 'stack' }, periods.map(group)),
      button('+ Add a period', add, { class: 'add add-period' }),
    ),
  );
}

// Each line holds its value for a whole period.
function overTime({ periods, timeUnit }, label, measure, lines) {
  const end = periods.at(-1).start + periods.at(-1).length;
  const most = Math.max(...lines.flatMap(({ read }) => periods.map((period) => read(period).y ?? 0)));
  const [across, up] = [scaleFor('time', end / 5, timeUnit), scaleFor(measure, most, timeUnit)];
  const points = (read) =>
    periods.flatMap((period) => {
      const { y, interval } = read(period);
      const level = { y: y == null ? null : y * up.factor, interval: interval?.map((edge) => edge * up.factor) };
      return [period.start, period.start + period.length].map((time) => ({ x: time * across.factor, ...level }));
    });
  return {
    label,
    x: { min: 0, max: end * across.factor, title: `Time${across.suffix && `,${across.suffix}`}` },
    y: { max: most > 0 ? roundUp(most * up.factor) : 1, show: (value) => count(value) + up.suffix },
    series: lines.map(({ name, colour, read }) => ({ name, colour, shape: 'steps', points: points(read) })),
    tip(x) {
      const p = periods.findLastIndex((period) => period.start * across.factor <= x);
      return [
        h('b', null, periodName(periods[p], p)),
        lines.map(({ name, colour, read }) => tipRow(colour, name, show(measure, read(periods[p]).y, timeUnit))),
      ];
    },
  };
}

const lineOf = (field, name) => ({
  name,
  colour: 'series0',
  read: ({ overall }) => ({ y: overall[field], interval: overall.intervals?.[field] }),
});

/** The card that shows a result's periods, and when its backlog drains. It hides itself for a result with neither. */
export function periodResults() {
  const charts = [chart(), chart(), chart()];
  const plots = h('div', { class: 'stack' });
  const drain = h('div', { class: 'tiles' });
  const element = card('Over time', null, drain, plots);
  element.hidden = true;
  return {
    element,
    show(result) {
      const unit = result?.timeUnit;
      element.hidden = !result?.periods && result?.drainTime == null;
      fill(plots, result?.periods && charts.map((each) => each.element));
      fill(
        drain,
        result?.drainTime != null &&
          tile(figure('drainTime')[0], showFigure('drainTime', result.drainTime, unit), showInterval('drainTime', result, unit)),
      );
      if (result?.periods) {
        const capacity = [
          { name: 'Arriving work', colour: 'series1', read: ({ work }) => ({ y: work }) },
          { name: 'Servers', colour: 'text', read: ({ servers, replicas }) => ({ y: servers * replicas }) },
        ];
        charts[0].draw(overTime(result, 'Load and servers over time', 'count', capacity));
        charts[1].draw(overTime(result, 'The queue over time', 'count', [lineOf('meanInQueue', 'Number waiting')]));
        charts[2].draw(overTime(result, 'The response over time', 'time', [lineOf('p95Response', figure('p95Response')[0])]));
      }
    },
  };
}

/** The counts that sizing gave, with a button that puts them in the system. */
export function periodCounts({ periods }, counted, use) {
  const rows = periods.map((period, p) => [
    periodName(period, p),
    count(period[counted]),
    period.steadyServers == null ? '–' : count(period.steadyServers),
  ]);
  return [
    table(`The ${counted} for each period`, ['Period', `Fewest ${counted}`, 'If it were steady'], rows),
    button('Use these', () => use(periods.map((period) => period[counted]))),
  ];
}
