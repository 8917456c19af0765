import { warnings } from '../lib/answers.js';
import { post, sentence } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { field, units } from '../lib/fields.js';
import { commandLine } from '../lib/files.js';
import { count, figure, plural, show } from '../lib/format.js';
import { latest } from '../lib/latest.js';
import { button, card, command, note, working } from '../lib/parts.js';
import { limitName } from './results.js';

function conclusion({ replicas, replicasRange, limitedBy, periods, rate, loadFactor, timeUnit }) {
  const [low, high] = replicasRange ?? [];
  return loadFactor
    ? `The targets hold up to ${show('rate', rate, timeUnit)}, which is ${count(loadFactor)} times the load.`
    : [
        periods
          ? `The periods need ${periods.map((period) => count(period.replicas)).join(', ')} replicas.`
          : `The targets need ${plural(replicas, 'replica')}.`,
        limitedBy && `With fewer, the limit is ${limitName(limitedBy)}.`,
        low !== high && `Given the fit’s uncertainty, it may be ${count(low)} ${high ? `to ${count(high)}` : 'or more'}.`,
      ]
        .filter(Boolean)
        .join(' ');
}

/** Edits `targets` in place, and finds the replicas or the rate at which the system of `text()` meets them. */
export function sizing(name, text, targets, onChange) {
  const outcome = h('div', { class: 'stack', 'aria-live': 'polite' });
  let find;
  const search = latest(
    async (signal) => {
      const given = Object.entries(targets).filter(([, limit]) => limit != null);
      const options = { target: given.map((pair) => pair.join('<')), find };
      fill(outcome, working('Searching…'));
      const answer = await post('v1/size', text(), options, signal);
      fill(
        outcome,
        note(answer.confirmed ? 'good' : 'warn', conclusion(answer)),
        answer.doubts?.map((doubt) => note('warn', sentence(doubt))),
        warnings(answer),
        command(commandLine('size', name, options)),
      );
    },
    (problem) => fill(outcome, note('bad', problem.message)),
  );

  function reset() {
    search.stop();
    fill(outcome);
  }

  const finder = (words, goal) =>
    button(words, () => {
      find = goal;
      search.run();
    });
  const limit = (path) =>
    field({
      path,
      label: figure(path)[0],
      value: targets[path],
      choices: units.time,
      onChange(value) {
        targets[path] = value ?? null;
        reset();
        onChange();
      },
    });
  return {
    reset,
    element: card(
      'Targets',
      [finder('Find the replicas', 'replicas'), finder('Find the highest rate', 'load')],
      h('div', { class: 'pair' }, Object.keys(targets).map(limit)),
      outcome,
    ),
  };
}
