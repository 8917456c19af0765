import { methodBadge, warnings } from '../lib/answers.js';
import { post } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { field, namedProblem } from '../lib/fields.js';
import { count, plural, showFigure } from '../lib/format.js';
import { latest } from '../lib/latest.js';
import { badge, button, card, note, table, working } from '../lib/parts.js';
import { className, figureName, isMet, targetList, targetText } from '../lib/targets.js';
import { outageOf } from './model.js';
import { periodCounts } from './periods.js';

const standings = new Map(Object.entries({ true: ['good', 'Met'], false: ['bad', 'Missed'], unsure: ['warn', 'Too close'] }));

const headline = (answer, figure, words, action) =>
  h(
    'div',
    { class: 'verdict' },
    h('strong', null, figure),
    h('div', null, h('p', null, words, answer.confirmed ? '' : ' This is not confirmed.'), methodBadge(answer)),
    action,
  );

// Rounded down, so that the figure that people copy still meets the targets.
function factor(value) {
  const step = 10 ** (Math.floor(Math.log10(value)) - 2);
  return `${count(Math.floor(value / step + 1e-9) * step)}×`;
}

function targetTable(answer, { system, targets }, label, columns) {
  const name = ({ who, field }) => figureName(field) + (who === null ? '' : ` of ${className(system.classes, who)}`);
  const row = (target, i) => [
    name(target),
    ...columns.map(([, key]) =>
      h(key === 'value' ? 'b' : 'span', null, showFigure(target.field, answer.targets?.[i][key], answer.timeUnit)),
    ),
  ];
  return table(label, ['Figure', ...columns.map(([heading]) => heading)], targets.map(row));
}

const around = (found, heading) =>
  ['oneFewer', 'value', 'oneMore'].map((key, i) => [heading(found + i - 1), key]).filter((_, i) => found + i > 1);

const meets = (found) => `${found === 1 ? 'is enough to meet' : 'are the fewest that meet'} every target`;

const uncertainty = (range) =>
  range ? ` Given the fit’s uncertainty, the traffic may need ${[...new Set(range)].map(count).join(' to ')}.` : '';

const losses = ({ survivingReplicas: left }) =>
  left == null ? '' : ` That is with the ${plural(left, 'replica')} that the outage leaves.`;

function fewestServers(answer, asked, useCount) {
  const { servers, bestServers: best, erlangCServers: textbook } = answer;
  const words =
    `${meets(servers)}.` +
    losses(answer) +
    uncertainty(answer.serversRange) +
    (best == null ? '' : ` A limit of ${count(best)} leaves the most room.`) +
    (textbook == null ? '' : ` Erlang C would have said ${textbook === servers ? 'the same' : count(textbook)}.`);
  const use = servers > 0 && button(`Use ${count(best ?? servers)}`, () => useCount('servers', best ?? servers));
  const columns = around(servers, (each) => plural(each, 'server'));
  return [headline(answer, plural(servers, 'server'), words, use), targetTable(answer, asked, 'Targets by server count', columns)];
}

function fewestReplicas(answer, asked, useCount) {
  const { replicas, outage, sharedLineReplicas: shared } = answer;
  const words =
    meets(replicas) +
    (outage ? ` with ${count(replicas - outage.replicas)} of them lost.` : '.') +
    uncertainty(answer.replicasRange) +
    (shared == null ? '' : ` One shared line would have needed ${shared === replicas ? 'the same' : count(shared)}.`);
  const use = replicas > 0 && button(`Use ${count(replicas)}`, () => useCount('replicas', replicas));
  const columns = outage
    ? [...around(outage.replicas, (each) => `${count(each)} left`), [`Normal day, all ${count(replicas)}`, 'normalDay']]
    : around(replicas, (each) => plural(each, 'replica'));
  return [headline(answer, plural(replicas, 'replica'), words, use), targetTable(answer, asked, 'Targets by replica count', columns)];
}

function headroom(answer) {
  const replicas = answer.survivingReplicas ?? answer.replicas;
  const what = replicas ? plural(replicas, 'replica') : answer.servers ? plural(answer.servers, 'server') : 'the replica';
  const textbook = answer.erlangCLoadFactor == null ? '' : ` Erlang C would have said ${factor(answer.erlangCLoadFactor)}.`;
  return (
    answer.loadFactor != null &&
    headline(
      answer,
      `${factor(answer.loadFactor)} the load`,
      `is the most at which ${what} can meet every target.${losses(answer)}${textbook}`,
      null,
    )
  );
}

/** The targets, whether each is met, and the search for the servers or the load that meets them all. */
export function queueSizing(state, onChange, useCount) {
  const outcome = h('div', { class: 'stack', 'aria-live': 'polite' });
  const list = targetList({
    targets: () => state().targets,
    classes: () => state().system.classes,
    onChange: () => {
      reset();
      onChange();
    },
  });
  let find, result;
  const search = latest(
    async (signal) => {
      const asked = structuredClone(state());
      fill(outcome, working('Searching…'));
      const target = asked.targets.map((each) => targetText(each, asked.system.classes));
      const answer = await post('v1/size', asked.system, { target, find, ...outageOf(asked) }, signal);
      const report = { load: headroom, servers: fewestServers, replicas: fewestReplicas }[find];
      const counts = answer.periods && periodCounts(answer, find, (each) => useCount(find, each));
      fill(outcome, counts ?? report(answer, asked, useCount), warnings(answer));
    },
    (problem) => fill(outcome, note('bad', namedProblem(problem))),
  );
  const start = (goal) => () => {
    find = goal;
    search.run();
  };
  const buttons = [
    button('Find the fewest replicas', start('replicas'), { class: 'primary' }),
    button('Find the fewest servers', start('servers')),
    button('Find the most load', start('load')),
  ];
  const [tools, losses] = [h('div', { class: 'tools' }), h('div', { class: 'contents' })];

  function lossField(path, label, hint) {
    const change = (value) => {
      state().outage[path] = value;
      search.stop();
      fill(outcome);
      onChange();
    };
    return field({ path, label, hint, value: state().outage[path], placeholder: 'none', onChange: change });
  }

  function showTools() {
    const hasReplicas = state().system.replicas != null;
    buttons[1].classList.toggle('primary', !hasReplicas);
    fill(tools, buttons.slice(hasReplicas ? 0 : 1));
    fill(
      losses,
      hasReplicas &&
        h(
          'div',
          { class: 'pair' },
          lossField('zones', 'Zones', 'Meet the targets with the largest of so many equal zones lost.'),
          lossField('spare', 'Spare', 'Meet them with so many more replicas lost.'),
        ),
    );
  }

  function showStandings() {
    list.element.querySelectorAll('.standing').forEach((place, i) => {
      const standing = standings.get(`${isMet(state().targets[i], result)}`);
      fill(place, standing && badge(standing[0], standing[1]));
    });
  }

  function reset() {
    search.stop();
    fill(outcome);
    showTools();
    buttons.forEach((each) => (each.disabled = state().targets.length === 0));
    showStandings();
  }

  return {
    element: card('Targets', null, list.element, losses, tools, outcome),
    reset,
    render: () => {
      list.render();
      showStandings();
    },
    show: (latestResult) => {
      result = latestResult;
      showStandings();
    },
  };
}
