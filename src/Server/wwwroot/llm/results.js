import { figureTable, figureTile, methodBadge, methodNote, simulationCheck, warnings } from '../lib/answers.js';
import { fill, h } from '../lib/dom.js';
import { askedFigures, count, show } from '../lib/format.js';
import { badge, card, tile, working } from '../lib/parts.js';

const times = ['meanFirstToken', 'p95FirstToken', 'meanTokenGap', 'p95TokenGap', 'meanResponse', 'p95Response'];
const amounts = ['meanWait', 'lossProbability', 'throughput', 'tokenThroughput', 'meanBatch'];

export const limitName = (limit) => (limit === 'none' || limit === 'engine' ? 'the engine’s speed' : limit);

function tables(result, simulated) {
  const { classes, overall, periods, timeUnit } = result;
  const own = classes.length > 1 ? classes : [];
  const rows = [
    ...own.map((metrics, k) => ({ name: metrics.name ?? `${k + 1}`, metrics, simulated: simulated?.classes[k] })),
    { name: 'All requests', metrics: overall, simulated: simulated?.overall },
  ];
  const periodRow = (period, p) => ({ name: period.name ?? `${p + 1}`, mark: count(period.replicas), metrics: period.overall });
  return [
    figureTable('Class', rows, [...times, ...askedFigures(overall).filter((field) => !/^p50|^p99[A-Z]/.test(field))], timeUnit),
    figureTable('Traffic', rows, amounts, timeUnit),
    periods && figureTable('Period', periods.map(periodRow), times, timeUnit, 'Replicas'),
    h('p', { class: 'hint' }, methodNote(result), ' The time per token is a request’s own average.'),
  ];
}

/** The headline figures and the tables of a language model's service. */
export function llmResults() {
  const [tiles, status, remarks, body] = ['tiles', 'status', 'stack', 'stack'].map((name) => h('div', { class: name }));
  let shown;
  const check = simulationCheck(
    () => shown,
    (simulated) => fill(body, tables(shown.result, simulated)),
  );

  function fade(isStale, state) {
    [tiles, body, remarks].forEach((part) => part.classList.toggle('stale', isStale));
    check.reset(!isStale);
    fill(status, state);
  }

  return {
    summary: h('section', { class: 'card summary', 'aria-label': 'The whole service' }, tiles, status),
    remarks,
    tables: card('Results', check.button, check.outcome, body),
    showWork: () => fade(true, working('Solving…')),
    showFailure: () => fade(true, badge('bad', 'No answer')),
    show(system, result) {
      shown = { system, result };
      fade(false, methodBadge(result));
      fill(
        tiles,
        ['p95FirstToken', 'p95TokenGap', 'meanResponse'].map((field) => figureTile(field, result.overall, result.timeUnit)),
        tile('Capacity used', show('share', result.utilization), `limit: ${limitName(result.bindingLimit)}`),
      );
      fill(remarks, warnings(result));
      fill(body, tables(result));
    },
  };
}
