// The view's state is { system, targets, outage, response, share, overLoad }. Its system is a system file's, with every field kept.
import { splitQuantity } from '../lib/format.js';
import { isTarget } from '../lib/targets.js';

export const responseFigures = ['meanResponse', 'p95Response', 'p99Response', 'meanWait'];
export const shareFigures = ['lossProbability', 'waitProbability'];

/** What the picker offers beside the examples. Its nulls choose the form of the service, and mean nothing to the server. */
export const blank = {
  file: 'A blank system',
  system: { classes: [{ service: { p50: null, p99: null } }] },
  targets: [{ who: null, field: 'p99Response', limit: '1s' }],
};

/** The labels of the controls that a system needs and has left empty. */
export function unfilled({ servers, arrivals, classes: [first] }) {
  const hasTraffic = [first.rate, first.calls, first.backlog, arrivals?.d0, first.arrivals?.d0].some((value) => value != null);
  const times = Object.entries(first.service ?? {}).filter(([key, value]) => value != null && key !== 'shape' && key !== 'scv');
  const lacking = Object.keys(first.service ?? {}).filter((key) => first.service[key] === null);
  return [
    servers == null && 'Servers',
    !hasTraffic && 'Arrivals',
    ...(times.length < 2 && lacking.length > 0 ? lacking.map((key) => `Service ${key}`) : [times.length === 0 && 'Service time']),
  ].filter(Boolean);
}

const isMap = (value) => typeof value === 'object' && value !== null;

export const read = (system, path) => path.split('.').reduce((value, step) => value?.[step], system);

/** Undefined removes the field, and any mapping that it leaves empty. */
export function write(owner, path, value) {
  const [step, ...rest] = path.split('.');
  if (rest.length > 0) {
    write((owner[step] ??= {}), rest.join('.'), value);
  } else {
    owner[step] = value;
  }

  if (!Array.isArray(owner) && (owner[step] === undefined || (isMap(owner[step]) && Object.keys(owner[step]).length === 0))) {
    delete owner[step];
  }
}

// The form has one way to say each thing, where a file has several.
function plainDistribution(given) {
  const { cv, ...rest } = isMap(given) ? given : { mean: given, cv: undefined };
  return given == null ? undefined : cv == null ? rest : { ...rest, scv: Number((cv * cv).toPrecision(12)) };
}

const classFields = ['rate', 'calls', 'service', 'join', 'patience', 'backlog', 'timeout', 'retries', 'backoff', 'backoffFactor'];

function plainSystem(given) {
  const fields = (areOfClass) => Object.fromEntries(Object.entries(given).filter(([key]) => classFields.includes(key) === areOfClass));
  const [rest, classes] = [fields(false), given.classes ?? [fields(true)]];
  const plainClass = (own) => ({
    ...own,
    service: plainDistribution(own.service),
    patience: plainDistribution(own.patience),
    arrivals: plainDistribution(own.arrivals),
    backoff: own.backoff ? plainDistribution(own.backoff) : undefined,
  });
  const system = { ...rest, timeUnit: rest.timeUnit ?? 's', arrivals: plainDistribution(rest.arrivals), classes: classes.map(plainClass) };
  return JSON.parse(JSON.stringify(system));
}

const losesAny = (system) => system.buffer != null || system.classes.some((own) => own.patience || own.join != null);

// A little above the first class's own tail, so that the line falls within the chart.
function firstTargets(system) {
  const { mean, p99, scv = 1 } = system.classes[0].service ?? {};
  const { number, unit } = splitQuantity(p99 ?? mean);
  const limit = `${Number((number * (p99 == null ? 2 + 1.5 * scv : 1)).toPrecision(2))}${unit || system.timeUnit}`;
  return [
    ...(number > 0 && scv >= 0 ? [{ who: system.classes.length > 1 ? 0 : null, field: 'p95Response', limit }] : []),
    ...(losesAny(system) ? [{ who: null, field: 'lossProbability', limit: '5%' }] : []),
  ];
}

const wholeOrNone = (value) => (Number.isInteger(value) ? value : undefined);

/** The options of `size` that say what may be lost, which only a system with replicas takes. */
export const outageOf = ({ system, outage }) => (system.replicas == null ? {} : outage);

/** Completes a state that may hold no more than a system, and trusts nothing that came from a link. */
export function stateFrom({
  system: given,
  targets = undefined,
  outage = undefined,
  response = undefined,
  share = undefined,
  overLoad = false,
}) {
  const system = plainSystem(given);
  targets = structuredClone(targets);
  return {
    system,
    targets: targets?.filter((target) => isTarget(target) && (target.who === null || system.classes[target.who])) ?? firstTargets(system),
    outage: { zones: wholeOrNone(outage?.zones), spare: wholeOrNone(outage?.spare) },
    response: responseFigures.includes(response) ? response : 'p95Response',
    share: shareFigures.includes(share) ? share : shareFigures[losesAny(system) ? 0 : 1],
    overLoad: overLoad === true,
  };
}

/** Puts the classes in a new `order` of their positions, in which some may be missing. Targets follow their classes. */
export function reorder(state, order) {
  state.system.classes = order.map((k) => state.system.classes[k]);
  state.targets = state.targets
    .map((target) => ({ ...target, who: target.who === null ? null : order.indexOf(target.who) }))
    .filter((target) => target.who !== -1);
}

export function addClass({ system: { classes } }) {
  const { rate, calls, service, priority } = structuredClone(classes.at(-1));
  const { number, unit } = splitQuantity(rate);
  const names = Array.from({ length: classes.length + 1 }, (_, i) => `class ${classes.length + 1 + i}`);
  const name = names.find((each) => classes.every((own) => own.name !== each));
  const fewer = Number((number / 10).toPrecision(2));
  classes.push({ name, rate: number > 0 ? (unit ? fewer + unit : fewer) : rate, calls, service, priority });
}
