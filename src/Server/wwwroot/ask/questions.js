// The state is { subject, question, service, centre }. The last two hold what was typed for each subject, and its targets.
import { units } from '../lib/fields.js';
import { isTarget, targetText } from '../lib/targets.js';

const time = (path, label, hint, placeholder = undefined, bareUnit = 'ms') => ({
  path,
  label,
  hint,
  placeholder,
  bareUnit,
  choices: units.time,
});

export const subjects = {
  service: {
    name: 'A service',
    servers: { path: 'servers', label: 'Servers', hint: 'Workers, threads or connections: each handles one request at a time.' },
    fields: [
      { path: 'rate', label: 'Requests', choices: units.rate, hint: 'In your busiest hour.' },
      time('service.p50', 'Median time (p50)', 'Half of the requests take less than this.'),
      time('service.p99', 'Slow time (p99)', 'One in a hundred takes longer. Take both from a quiet hour, when nothing waits.'),
      {
        path: 'arrivals.scv',
        label: 'Burstiness',
        placeholder: 'random',
        hint: '1 is random. Traffic that comes in bursts has 2 or more.',
      },
    ],
    first: {
      servers: 40,
      rate: '400/s',
      'service.p50': '40ms',
      'service.p99': '600ms',
      targets: [{ who: null, field: 'p99Response', limit: '800ms' }],
    },
  },
  centre: {
    name: 'A call centre',
    servers: { path: 'servers', label: 'Agents', hint: 'On the phones.' },
    fields: [
      { path: 'calls', label: 'Calls' },
      time('interval', 'Arriving in', undefined, undefined, 'min'),
      time('service', 'Handle time', 'The average, with the wrap-up.', undefined, 'min'),
      time('patience', 'Hang up after', 'How long a caller holds, on average.', 'never', 'min'),
      time('waitLimit', 'Answer within', 'The service level is the share of calls that are answered this soon.', undefined, 's'),
    ],
    first: {
      servers: 15,
      calls: 100,
      interval: '30min',
      service: '3min',
      waitLimit: '20s',
      targets: [{ who: null, field: 'serviceLevel', limit: '80%' }],
    },
  },
};

export const questions = (servers) => [
  ['count', `How many ${servers} do I need?`],
  ['waits', 'How long will the wait be?'],
  ['load', 'How far can traffic grow?'],
];

/** Trusts nothing that came from a link. */
export function stateFrom(shared) {
  function typed(subject) {
    const { first, servers, fields } = subjects[subject];
    const given = shared?.[subject] ?? structuredClone(first);
    const values = [servers, ...fields].map(({ path }) => [
      path,
      ['string', 'number'].includes(typeof given[path]) ? given[path] : undefined,
    ]);
    return { ...Object.fromEntries(values), targets: given.targets.filter(isTarget).map((target) => ({ ...target, who: null })) };
  }

  return {
    subject: shared?.subject === 'centre' ? 'centre' : 'service',
    question: ['waits', 'load'].includes(shared?.question) ? shared.question : 'count',
    service: typed('service'),
    centre: typed('centre'),
  };
}

export const fieldsOf = ({ subject, question }) => [
  ...(question === 'count' ? [] : [subjects[subject].servers]),
  ...subjects[subject].fields,
];

/** The command and its options, and the system that they are about. */
export function requestOf(state) {
  const typed = state[state.subject];
  const system = {};
  for (const { path } of fieldsOf(state).filter((each) => typed[each.path] != null)) {
    const [field, part] = path.split('.');
    system[field] = part ? { ...system[field], [part]: typed[path] } : typed[path];
  }

  const target = typed.targets.map((each) => targetText(each));
  return state.question === 'waits'
    ? { command: 'predict', system, options: {} }
    : { command: 'size', system, options: { find: state.question === 'load' ? 'load' : undefined, target } };
}

/** A system as the command's options. */
export function optionsOf({ arrivals = undefined, waitLimit = undefined, ...short }) {
  const pairs = (value) =>
    typeof value === 'object'
      ? Object.entries(value)
          .map((pair) => pair.join('='))
          .join()
      : value;
  return {
    ...Object.fromEntries(Object.entries(short).map(([field, value]) => [field, pairs(value)])),
    set: [arrivals && `arrivals.scv=${arrivals.scv}`, waitLimit != null && `waitLimit=${waitLimit}`],
  };
}
