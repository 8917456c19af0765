import { methodName } from '../lib/answers.js';
import { chart, colourOf, tipRow } from '../lib/chart.js';
import { fill, h } from '../lib/dom.js';
import { select } from '../lib/fields.js';
import { count, figures, plural, roundUp, scaleFor, show, showFigure, valueOf } from '../lib/format.js';
import { card, working } from '../lib/parts.js';
import { className, figureName } from '../lib/targets.js';
import { isFleet } from './fleet.js';
import { responseFigures, shareFigures } from './model.js';

const answerAt = (point) => point.result ?? point.estimate;

const partOf = (result, k) => (k === null ? result?.overall : result?.classes[k]);

// Near overload a curve leaves any scale, so the axis ends a little above what matters: the queue as it is, and its targets.
function top(series, here, limits) {
  const values = series.flatMap((each) => each.points).filter((point) => point.y != null);
  const all = values.map((point) => point.y).sort((a, b) => a - b);
  const now = values.filter((point) => point.x === here).map((point) => point.y);
  const wanted = Math.max(2 * Math.max(0, ...now), 2 * Math.max(0, ...limits), 2.5 * (all[Math.floor(all.length / 2)] ?? 0));
  return Math.max(Math.min(wanted, all.at(-1) ?? 0), 1.15 * Math.max(0, ...limits));
}

function tip(field, { system: { classes, timeUnit }, overLoad, counts }, point) {
  const answer = answerAt(point),
    unit = answer?.timeUnit ?? timeUnit;
  const textbook = (k) => point.erlangC && h('small', null, `Erlang C ${showFigure(field, point.erlangC.classes[k][field], unit)}`);
  return [
    h('strong', null, overLoad ? `Load of ${show('share', point.at)}` : plural(point.at, counts)),
    answer?.classes.map((own, k) => tipRow(colourOf(k), className(classes, k), showFigure(field, own[field], unit), textbook(k))),
    answer && classes.length > 1 && tipRow('text', 'All classes', showFigure(field, answer.overall[field], unit)),
    h(
      'small',
      null,
      point.unstable
        ? 'Unstable: the queue grows without end'
        : point.result
          ? methodName(point.result.method)
          : point.estimate
            ? 'Learned estimate'
            : (point.failure ?? 'Not solved yet'),
    ),
  ];
}

function picture(field, state, { here, points }) {
  const {
    system: { classes, timeUnit: named },
    targets,
    overLoad,
    counts,
  } = state;
  const timeUnit = points.map(answerAt).find(Boolean)?.timeUnit ?? named,
    measure = figures[field][1];
  const line = (k, read) =>
    points.map((point) => ({
      x: point.at,
      y: partOf(read(point), k)?.[field],
      interval: partOf(read(point), k)?.intervals?.[field],
      isEstimate: read(point) === point.estimate,
    }));
  const each = classes.map((_, k) => ({ name: className(classes, k), colour: colourOf(k), points: line(k, answerAt) }));
  const all = { name: 'All classes', colour: 'text', points: line(null, answerAt) };

  // Lines that coincide would hide all but the last.
  const areAlike = each.every((own) => own.points.every(({ y }, i) => !(Math.abs(y - all.points[i].y) > 1e-3 * y)));
  const ours =
    classes.length === 1
      ? each
      : areAlike
        ? [{ ...all, name: 'Every class alike' }]
        : targets.some((target) => target.field === field && target.who === null)
          ? [...each, all]
          : each;

  // Erlang C gives every class the same wait, and loses nobody.
  const isShared = measure === 'share' || field === 'meanWait';
  const textbook = (isShared ? [0] : [...classes.keys()]).map((k) => ({
    colour: isShared ? 'muted' : colourOf(k),
    shape: 'dashed',
    points: line(k, (point) => point.erlangC),
  }));
  const marks = targets
    .filter((target) => target.field === field)
    .map(({ who, limit }) => ({ who, y: valueOf(limit, timeUnit) }))
    .filter(({ y }) => y >= 0)
    .map(({ who, y }) => ({ y, colour: who === null ? 'text' : colourOf(who), label: `target ${show(measure, y, timeUnit)}` }));
  const highest = top(
    ours,
    here,
    marks.map(({ y }) => y),
  );
  const { factor, suffix } = scaleFor(measure, highest, timeUnit);
  const most = measure === 'share' ? Math.min(1, roundUp(Math.max(highest, 0.01))) : roundUp(highest * factor || 1) / factor;
  const erlangC = { name: field === 'lossProbability' ? 'Erlang C, which loses none' : 'Erlang C', colour: 'muted', shape: 'dashed' };
  const across = overLoad
    ? { title: 'Load: arriving work per server', show: (x) => `${count(100 * x)}%` }
    : { title: counts === 'replica' ? 'Replicas' : 'Servers', step: 1 };
  return {
    label: `${figureName(field)} of each class, against ${overLoad ? 'load' : `${counts}s`}`,
    x: { ...across, min: points[0].at, max: points.at(-1).at },
    y: { max: most, show: (y) => (y === 0 ? '0' : count(y * factor) + suffix) },
    series: [...textbook, ...ours],
    marks: [{ x: here, label: 'now' }, ...marks],
    legend: isFleet(state.system) ? ours : [...ours, erlangC],
    tip: (x) => tip(field, state, points.find((point) => point.at === x) ?? points[0]),
  };
}

/** Two charts of a curve from the server. `onChange(true)` asks for another curve. */
export function queueCurves(state, onChange) {
  const tools = h('div', { class: 'tools' }),
    status = h('span');
  const panes = [
    { key: 'response', fields: responseFigures },
    { key: 'share', fields: shareFigures },
  ].map((pane) => ({ ...pane, chart: chart(), picker: h('div') }));
  const body = h(
    'div',
    { class: 'pair' },
    panes.map((pane) => h('div', null, pane.picker, pane.chart.element)),
  );
  let shown;

  function render() {
    const choose = (key, isNewCurve) => (value) => {
      state()[key] = value;
      onChange(isNewCurve);
    };
    fill(
      tools,
      status,
      select(
        'Chart against',
        [
          [false, 'Against servers or replicas'],
          [true, 'Against load'],
        ],
        state().overLoad,
        choose('overLoad', true),
      ),
    );
    for (const { key, fields, picker } of panes) {
      fill(
        picker,
        select(
          `Figure of the ${key} chart`,
          fields.map((field) => [field, figureName(field)]),
          state()[key],
          choose(key, false),
        ),
      );
    }
  }

  function redraw() {
    if (shown) {
      const { response, share, targets } = state();
      const open = shown.curve.points.filter((point) => !point.result && !point.unstable && !point.failure).length;
      panes.forEach(({ key, chart: { draw } }) => draw(picture({ response, share }[key], { ...shown.asked, targets }, shown.curve)));
      fill(status, open > 0 && working(`Solving ${plural(open, 'point')}…`));
    }
  }

  render();
  return {
    element: card(
      'What if',
      tools,
      body,
      h(
        'p',
        { class: 'hint' },
        'Bands are 95% intervals; a hollow point is an estimate that awaits a solver. ',
        'Erlang C is the textbook’s answer: no bursts, no priorities, no loss.',
      ),
    ),
    render,
    redraw,
    show(asked, curve) {
      shown = { asked, curve };
      body.classList.remove('stale');
      redraw();
    },
    fade: () => {
      body.classList.add('stale');
      fill(status);
    },
  };
}
