import { methodBadge, warnings } from '../lib/answers.js';
import { post } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, plural, showFigure } from '../lib/format.js';
import { latest } from '../lib/latest.js';
import { badge, button, card, note, table, working } from '../lib/parts.js';
import { className, figureName, isMet, targetList, targetText } from '../lib/targets.js';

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

function fewest(answer, { system, targets }, useServers) {
  const { servers, serversRange: range, erlangCServers: textbook } = answer;
  const columns = [
    [servers - 1, 'oneFewer'],
    [servers, 'value'],
    [servers + 1, 'oneMore'],
  ].filter(([each]) => each > 0);
  const words =
    `${servers === 1 ? 'is enough to meet' : 'are the fewest that meet'} every target.` +
    (range ? ` Given the fit’s uncertainty, the traffic may need ${[...new Set(range)].map(count).join(' to ')}.` : '') +
    (textbook == null ? '' : ` Erlang C would have said ${textbook === servers ? 'the same' : count(textbook)}.`);
  const name = ({ who, field }) => figureName(field) + (who === null ? '' : ` of ${className(system.classes, who)}`);
  const row = (target, i) => [
    name(target),
    ...columns.map(([, key]) =>
      h(key === 'value' ? 'b' : 'span', null, showFigure(target.field, answer.targets?.[i][key], answer.timeUnit)),
    ),
  ];
  return [
    headline(answer, plural(servers, 'server'), words, servers > 0 && button(`Use ${count(servers)}`, () => useServers(servers))),
    table('Targets by server count', ['Figure', ...columns.map(([each]) => plural(each, 'server'))], targets.map(row)),
  ];
}

function headroom(answer) {
  const textbook = answer.erlangCLoadFactor == null ? '' : ` Erlang C would have said ${factor(answer.erlangCLoadFactor)}.`;
  return (
    answer.loadFactor != null &&
    headline(
      answer,
      `${factor(answer.loadFactor)} the load`,
      `is the most at which ${plural(answer.servers, 'server')} can meet every target.${textbook}`,
      null,
    )
  );
}

/** The targets, whether each is met, and the search for the servers or the load that meets them all. */
export function queueSizing(state, onChange, useServers) {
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
      const answer = await post('v1/size', asked.system, { target, find }, signal);
      fill(outcome, answer.loadFactor === undefined ? fewest(answer, asked, useServers) : headroom(answer), warnings(answer));
    },
    (problem) => fill(outcome, note('bad', problem.problem.replace(/^--target/, 'Target'))),
  );
  const start = (goal) => () => {
    find = goal;
    search.run();
  };
  const buttons = [button('Find the fewest servers', start(null), { class: 'primary' }), button('Find the most load', start('load'))];

  function showStandings() {
    list.element.querySelectorAll('.standing').forEach((place, i) => {
      const standing = standings.get(`${isMet(state().targets[i], result)}`);
      fill(place, standing && badge(standing[0], standing[1]));
    });
  }

  function reset() {
    search.stop();
    fill(outcome);
    buttons.forEach((each) => (each.disabled = state().targets.length === 0));
    showStandings();
  }

  return {
    element: card('Targets', null, list.element, h('div', { class: 'tools' }, buttons), outcome),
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
