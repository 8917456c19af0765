import { post, Problem } from '../lib/api.js';
import { chart, colourOf, tipRow } from '../lib/chart.js';
import { h } from '../lib/dom.js';
import { figure, roundUp, show, showFigure, valueOf } from '../lib/format.js';
import { card } from '../lib/parts.js';

/** Shares of the highest rate that the replicas can sustain. */
const loads = [0.05, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9];
const times = { FirstToken: 'Time to the first token', TokenGap: 'Time per token' };

const classesOf = (system) => system.classes ?? [system];

/** The rate that arrives, in the results' unit. */
const rateOf = ({ throughput, lossProbability }) => throughput / (1 - lossProbability);

function faster(system, factor) {
  const copy = structuredClone(system);
  for (const own of classesOf(copy)) {
    own.rate = `${own.rate}`.replace(/^\s*[\d.,]+(e[+-]?\d+)?/i, (number) => `${Number(number.replace(',', '.')) * factor}`);
  }

  return copy;
}

/** The times against the rate, with the system's own rate and the `targets` marked. */
export function rateCurves(targets) {
  const charts = Object.entries(times).map(([time, heading]) => ({ time, heading, picture: chart() }));
  const element = card(
    'Latency against rate',
    null,
    h(
      'div',
      { class: 'pair' },
      charts.map(({ heading, picture }) => h('div', null, h('h3', null, heading), picture.element)),
    ),
  );
  let own;
  let points = [];

  function draw({ time, heading, picture }) {
    const { timeUnit, maxRate, overall } = own;
    const fields = [`mean${time}`, `p95${time}`];
    const limit = valueOf(targets[fields[1]], timeUnit);
    const highest = Math.max(...points.map(({ metrics }) => metrics[fields[1]] ?? 0));

    // The times grow without bound near the highest rate, and would flatten the rest.
    const top = roundUp(Math.min(highest, Math.max(4 * overall[fields[1]], 1.5 * limit || 0)) || 1);
    const pointsOf = (field) =>
      points.map(({ x, metrics }) => ({ x, y: metrics[field], interval: metrics.intervals?.[field]?.map((end) => end ?? top) }));
    picture.draw({
      label: `${heading} against the rate`,
      x: { title: 'Requests', min: 0, max: roundUp(maxRate), show: (rate) => show('rate', rate, timeUnit) },
      y: { max: top, show: (value) => show('time', value, timeUnit) },
      series: fields.map((field, i) => ({ name: figure(field)[0], colour: colourOf(i), points: pointsOf(field) })),
      marks: [{ x: rateOf(overall), label: 'now' }, ...(limit <= top ? [{ y: limit, label: 'target', colour: colourOf(1) }] : [])],
      tip: (x) => [
        h('strong', null, show('rate', x, timeUnit)),
        fields.map((field, i) =>
          tipRow(colourOf(i), figure(field)[0], showFigure(field, points.find((point) => point.x === x).metrics[field], timeUnit)),
        ),
      ],
    });
  }

  const redraw = () => points.length > 0 && charts.forEach(draw);
  return {
    element,
    redraw,
    fade: () => element.classList.add('stale'),
    async show(system, result, signal) {
      element.hidden = !result.maxRate || classesOf(system).some(({ rate }) => rate == null);
      element.classList.remove('stale');
      own = result;
      const rate = rateOf(result.overall);
      points = [{ x: rate, metrics: result.overall }];
      for (const load of element.hidden ? [] : loads) {
        try {
          const { overall } = await post('v1/predict', faster(system, (load * result.maxRate) / rate), {}, signal);
          points = [...points, { x: load * result.maxRate, metrics: overall }].sort((a, b) => a.x - b.x);
          redraw();
        } catch (error) {
          // The curve ends where the service stops being stable.
          if (!(error instanceof Problem)) {
            throw error;
          }
        }
      }
    },
  };
}
