// Figures in plain words and handy units.

const secondsIn = new Map(Object.entries({ ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 }));

/** Each figure's name and what it measures. */
export const figures = {
  utilization: ['Servers busy', 'share'],
  busyProbability: ['Not empty', 'share'],
  arrivalRate: ['Arrivals', 'rate'],
  throughput: ['Throughput', 'rate'],
  population: ['Population', 'count'],
  meanInSystem: ['Present', 'count'],
  meanBusy: ['Busy servers', 'count'],
  meanSubtasksInQueue: ['Subtasks waiting', 'count'],
  meanSubtasksInSystem: ['Subtasks present', 'count'],
  waitProbability: ['Have to wait', 'share'],
  meanWait: ['Average wait', 'time'],
  meanJobWait: ['Average job wait', 'time'],
  meanJobResponse: ['Average job response', 'time'],
  cycleTime: ['Round trip', 'time'],
  meanResponse: ['Average response', 'time'],
  p50Response: ['Median response', 'time'],
  p95Response: ['95% finish within', 'time'],
  p99Response: ['99% finish within', 'time'],
  serviceLevel: ['Service level', 'share'],
  onTimeProbability: ['On time', 'share'],
  abandonProbability: ['Give up', 'share'],
  lossProbability: ['Lost', 'share'],
  failureProbability: ['No answer in time', 'share'],
  meanAttempts: ['Attempts', 'count'],
  drainTime: ['Backlog drains in', 'time'],
  meanFirstToken: ['Average first token', 'time'],
  p95FirstToken: ['95% first token within', 'time'],
  meanTokenGap: ['Average time per token', 'time'],
  p95TokenGap: ['95% per token within', 'time'],
  tokenThroughput: ['Output tokens', 'rate'],
  meanBatch: ['In a batch', 'count'],
  emptyProbability: ['Idle', 'share'],
};

const percentile = /^p(\d\d)(\d*)(Wait|Response|FirstToken|TokenGap)$/;
const timeWords = { Wait: 'start', Response: 'finish', FirstToken: 'first token', TokenGap: 'per token' };

/** As `figures`, for any percentile too. */
export function figure(field) {
  const [, units, decimals, time] = percentile.exec(field) ?? [];
  return figures[field] ?? [`${Number(`${units}.${decimals}`)}% ${timeWords[time]} within`, 'time'];
}

/** The percentiles that a result has because its system asks for them. */
export const askedFigures = (metrics) => Object.keys(metrics).filter((field) => percentile.test(field) && !Object.hasOwn(figures, field));

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

export function count(value) {
  const size = Math.abs(value);
  return size >= 1e9 || (size > 0 && size < 1e-4) ? value.toExponential(1) : (size >= 100 ? whole : threeDigits).format(value);
}

// No finer than a hundredth of a point.
const percent = (share) => count(share < 0.01 ? Number((100 * share).toFixed(2)) : 100 * share);

export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

/** The unit in which values near `typical` read best, as the factor to it and its suffix. */
export function scaleFor(measure, typical, timeUnit) {
  const seconds = secondsIn.get(timeUnit);
  if (measure === 'share' || measure === 'count' || !seconds) {
    return measure === 'share' ? { factor: 100, suffix: '%' } : { factor: 1, suffix: '' };
  }

  if (measure === 'rate' && typical === 0) {
    return { factor: 1, suffix: `/${timeUnit}` };
  }

  if (measure === 'rate') {
    const unit = ['s', 'min', 'h'].find((each) => secondsIn.get(each) >= seconds && (typical / seconds) * secondsIn.get(each) >= 1) ?? 'h';
    return { factor: secondsIn.get(unit) / seconds, suffix: `/${unit}` };
  }

  const fits = (each) => typical * seconds >= secondsIn.get(each) * (secondsIn.get(each) > 1 ? 2 : 1);
  const unit = typical === 0 ? timeUnit : ([...secondsIn.keys()].findLast(fits) ?? 'ns');
  return { factor: seconds / secondsIn.get(unit), suffix: `\u00a0${unit.replace('us', 'µs')}` };
}

export function show(measure, value, timeUnit) {
  if (value == null) {
    return '–';
  }

  const { factor, suffix } = scaleFor(measure, value, timeUnit);
  return measure !== 'share' || value === 0 || value === 1
    ? count(value * factor) + suffix
    : value < 1e-4
      ? '<0.01%'
      : value > 0.999
        ? '>99.9%'
        : `${percent(value)}%`;
}

export const showFigure = (field, value, timeUnit) => show(figure(field)[1], value, timeUnit);

/** A figure's 95% interval, in the unit that the figure is shown in; empty where it is exact. */
export function showInterval(field, metrics, timeUnit) {
  const [interval, measure] = [metrics?.intervals?.[field], figure(field)[1]];
  if (!interval || interval.includes(null)) {
    return '';
  }

  const { factor, suffix } = scaleFor(measure, metrics[field], timeUnit);
  const [low, high] = interval.map((end) => (measure === 'share' ? percent(end) : count(end * factor)));
  return low === high ? '' : `${low}–${high}${suffix}`;
}

/** Parts "120/min" into 120 and "/min". The number is NaN where the value is anything else. */
export function splitQuantity(value) {
  const [, number, unit = ''] = /^\s*([+-]?[\d.]+(?:e[+-]?\d+)?)\s*(\/?[a-zµ]+|%)?\s*$/i.exec(`${value}`) ?? [];
  return { number: Number(number), unit };
}

/** A time or a share as it was typed, as a number in the results' unit. */
export function valueOf(quantity, timeUnit) {
  const { number, unit } = splitQuantity(quantity);
  return unit === '' ? number : unit === '%' ? number / 100 : (number * secondsIn.get(unit)) / secondsIn.get(timeUnit);
}

/** The least round number that is no less than `value`. */
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return Number((decade * [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find((step) => step * decade >= value * (1 - 1e-9))).toPrecision(2));
}
