import { figureList, figureTable, figureTile, methodBadge, methodNote, simulationCheck, warnings } from '../lib/answers.js';
import { fill, h } from '../lib/dom.js';
import { askedFigures, count, figures, show } from '../lib/format.js';
import { badge, card, tile, working } from '../lib/parts.js';
import { diagram } from './diagram.js';
import { graphOf } from './graph.js';

const lists = { nodes: 'Node', classes: 'Class', chains: 'Chain', forks: 'Fork', regions: 'Region' };
const headlines = [
  'meanJobResponse',
  'meanJobWait',
  'meanResponse',
  'cycleTime',
  'p95Response',
  'throughput',
  'p99Response',
  'population',
  'lossProbability',
];

function tiles(result, { name, busy, present }) {
  const whole = result.overall;
  return [
    headlines
      .filter((field) => field in whole)
      .slice(0, 3)
      .map((field) => figureTile(field, whole, result.timeUnit)),
    !result.nodes
      ? figureTile('utilization', result)
      : busy == null
        ? tile('Most time in', name, `${count(present)} present`)
        : tile('Bottleneck', name, `${show('share', busy)} busy`),
  ];
}

function tables(result, simulated) {
  const rowsOf = (key) =>
    result[key]?.map((metrics, i) => ({ name: metrics.name ?? `${i + 1}`, metrics, simulated: simulated?.[key]?.[i] })) ?? [];
  const groups = Object.entries(lists).map(([key, heading]) => ({ heading, rows: rowsOf(key) }));
  const whole = { name: 'All classes', metrics: result.overall, simulated: simulated?.overall };
  if (result.classes?.length > 1) {
    groups.find(({ heading }) => heading === lists.classes).rows.push(whole);
  }

  const visits = result.nodes?.flatMap((node, i) =>
    (node.classes?.length > 1 ? node.classes : []).map((metrics, k) => ({
      name: `${metrics.name ?? k + 1} at ${node.name}`,
      metrics,
      simulated: simulated?.nodes[i].classes[k],
    })),
  );
  const fields = [...Object.keys(figures), ...askedFigures(result.overall ?? {})];
  groups.push({ heading: 'Visit', rows: visits?.filter(({ metrics }) => metrics.throughput > 0) ?? [] });
  return [
    groups.filter(({ rows }) => rows.length > 0).map(({ heading, rows }) => figureTable(heading, rows, fields, result.timeUnit)),
    !result.chains && !result.classes && figureList(whole, result.timeUnit),
  ];
}

function weights({ forks = [] }) {
  const shares = (fork) =>
    Object.entries(fork.weights)
      .map(([branch, weight]) => `${branch} ${show('share', weight)}`)
      .join(', ');
  return forks.filter((fork) => fork.weights).map((fork) => h('p', null, `Weights of ${fork.name}: ${shares(fork)}.`));
}

/** The headline figures, the diagram and the tables of a system of any kind. */
export function networkResults() {
  const [summary, status, remarks, body] = ['tiles', 'status', 'stack', 'stack'].map((name) => h('div', { class: name }));
  const picture = diagram();
  let shown;
  const check = simulationCheck(() => shown, showTables);

  function showTables(simulated) {
    fill(body, tables(shown.result, simulated), weights(shown.result), h('p', { class: 'hint' }, methodNote(shown.result)));
  }

  function fade(isStale, state) {
    [summary, picture.element, body, remarks].forEach((part) => part.classList.toggle('stale', isStale));
    check.reset(!isStale);
    fill(status, state);
  }

  return {
    elements: [
      h('section', { class: 'card summary', 'aria-label': 'The whole system' }, summary, status),
      remarks,
      card('Diagram', null, picture.element),
      card('Results', check.button, check.outcome, body),
    ],
    showWork: () => fade(true, working('Solving…')),
    showFailure: () => fade(true, badge('bad', 'No answer')),
    show(system, result) {
      const graph = graphOf(system, result);
      shown = { system, result };
      fade(false, methodBadge(result));
      fill(summary, tiles(result, graph.bottleneck));
      fill(remarks, warnings(result));
      picture.draw(graph);
      showTables();
    },
  };
}
