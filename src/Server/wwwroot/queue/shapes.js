// The ways in which the form describes a distribution. Any other is edited in the file.
import { splitQuantity } from '../lib/format.js';

export const namedShapes = [
  ['lognormal', 'Lognormal'],
  ['gamma', 'Gamma'],
  ['weibull', 'Weibull'],
];

export const percentileFields = ['p50', 'p90', 'p95', 'p99', 'max'];

const hasOnly = (distribution, keys) => Object.keys(distribution).every((key) => keys.includes(key));

/** `moments`, a named shape, `percentiles`, or undefined for one that only the file can show. */
export function formOf(distribution = {}) {
  const { shape } = distribution;
  if (hasOnly(distribution, ['mean', 'scv', 'skewness', 'lag1', 'decay'])) {
    return 'moments';
  }

  if (namedShapes.some(([name]) => name === shape) && hasOnly(distribution, ['shape', 'mean', 'scv'])) {
    return shape;
  }

  return hasOnly(distribution, ['shape', 'mean', ...percentileFields]) && (shape ?? 'lognormal') === 'lognormal'
    ? 'percentiles'
    : undefined;
}

/** A distribution of about the same size in another form, to start editing from. */
export function inForm(form, { mean = undefined, p50 = undefined, scv = 1 }) {
  const size = mean ?? p50;
  if (form !== 'percentiles') {
    return { ...(form !== 'moments' && { shape: form }), ...(size != null && { mean: size }), scv };
  }

  // A lognormal's own percentiles, at normal scores 0 and 2.326.
  const { number, unit } = splitQuantity(size ?? 1);
  const spread = Math.sqrt(Math.log1p(Math.max(scv, 0.1)));
  const at = (score) => {
    const time = Number((number * Math.exp(spread * (score - spread / 2))).toPrecision(2));
    return unit ? time + unit : time;
  };
  return { shape: 'lognormal', p50: at(0), p99: at(2.326) };
}
