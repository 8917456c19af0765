import { keepInAddress, linkTo } from '../lib/address.js';
import { figureTile, methodBadge, warnings } from '../lib/answers.js';
import { post } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { clearProblems, errorPlace, field, namedProblem, placeProblem, select } from '../lib/fields.js';
import { commandLine } from '../lib/files.js';
import { latest, pause } from '../lib/latest.js';
import { card, command, copyButton, layout, note, table, working } from '../lib/parts.js';
import { targetList } from '../lib/targets.js';
import { fieldsOf, optionsOf, questions, requestOf, stateFrom, subjects } from './questions.js';

export const title = 'Ask';

const shownFigures = { service: ['meanResponse', 'p99Response', 'meanWait'], centre: ['serviceLevel', 'meanWait', 'waitProbability'] };

// The command names the field that each case changes, which the form does not have.
const withoutField = (text) => text.replace(/ \([\w.]+ ?= ?\w+\)/, '');

function assumed({ sentences, table: [headers, ...rows] }) {
  return card(
    'What was assumed',
    null,
    sentences.map((text) => h('p', null, withoutField(text.replace('What was assumed: ', 'This answer assumes ')))),
    headers &&
      h(
        'div',
        { class: 'wrapping' },
        table(
          'The answer without each assumption',
          ['Case', ...headers.slice(1)],
          rows.map((row) => row.map(withoutField)),
        ),
      ),
  );
}

function report(state, { command: name, system, options }, { opening, assumptions, result }) {
  const explored = { system: { ...system, servers: result.servers ?? system.servers }, targets: state[state.subject].targets };
  return {
    answer: [
      h('p', { class: 'sentence' }, opening),
      result.overall &&
        h(
          'div',
          { class: 'tiles' },
          figureTile('utilization', result),
          shownFigures[state.subject].map((each) => figureTile(each, result.overall, result.timeUnit)),
        ),
      h(
        'div',
        { class: 'tools' },
        methodBadge(result),
        result.overall?.intervals && h('span', { class: 'hint' }, 'Small figures are 95% intervals.'),
      ),
    ],
    rest: [
      warnings(result),
      assumptions && assumed(assumptions),
      card(
        'Go further',
        [
          copyButton('Copy link', () => linkTo('ask', state)),
          h('a', { class: 'button primary', href: linkTo('queue', explored) }, 'Explore this system'),
        ],
        h(
          'p',
          { class: 'hint' },
          'Exploring adds charts, priorities, replicas and periods. This command gives the same answer in a terminal:',
        ),
        command(commandLine(name, [], { ...optionsOf(system), ...options })),
      ),
    ],
  };
}

export function open(shared) {
  const state = stateFrom(shared);
  const inputs = h('div', { class: 'contents' });
  const answer = h('section', { class: 'card answer', 'aria-label': 'The answer', 'aria-live': 'polite' }, working('Solving…'));
  const rest = h('div', { class: 'contents' });

  function showInstead(message) {
    answer.classList.remove('stale');
    fill(answer, message);
    fill(rest);
  }

  const asking = latest(
    async (signal, painted) => {
      const asked = structuredClone(state);
      const request = requestOf(asked);
      const lacking = fieldsOf(asked).filter(({ path, placeholder }) => !placeholder && asked[asked.subject][path] == null);
      clearProblems(inputs);
      if (lacking.length > 0 || request.options.target?.length === 0) {
        const names = new Intl.ListFormat('en-GB').format(lacking.map(({ label }) => `“${label}”`));
        return showInstead(note('plain', `${names ? `Fill in ${names}` : 'Add a target'} to see the answer.`));
      }

      painted();
      answer.classList.add('stale');
      await pause(150, signal);
      const shown = report(asked, request, await post(`page/${request.command}`, request.system, request.options, signal));
      answer.classList.remove('stale');
      fill(answer, shown.answer);
      fill(rest, shown.rest);
    },
    (problem) => {
      placeProblem(inputs, problem);
      showInstead(note('bad', namedProblem(problem)));
    },
  );
  const keep = () => keepInAddress('ask', state);

  function update() {
    asking.run();
    keep();
  }

  function choice(key, label, choices) {
    const choose = (value) => {
      state[key] = value;
      render();
      inputs.querySelector(`select[aria-label="${label}"]`).focus();
      update();
    };
    return h('label', { class: 'question' }, label, select(label, choices, state[key], choose));
  }

  function render() {
    const typed = state[state.subject];
    const control = (own) =>
      field({
        ...own,
        value: typed[own.path],
        onChange: (value) => {
          typed[own.path] = value;
          update();
        },
      });
    fill(
      inputs,
      card(
        'Your question',
        null,
        choice(
          'subject',
          'I am planning',
          Object.entries(subjects).map(([key, { name }]) => [key, name]),
        ),
        choice('question', 'I want to know', questions(subjects[state.subject].servers.label.toLowerCase())),
        fieldsOf(state).map(control),
      ),
      state.question !== 'waits' &&
        card(
          'Targets',
          null,
          errorPlace('target', { class: 'stack' }, targetList({ targets: () => typed.targets, onChange: update }).element),
        ),
    );
  }

  const element = layout('Ask a question', inputs, [answer, rest]);
  element.addEventListener('show', update);
  element.addEventListener('discard', asking.stop);
  render();
  return element;
}
