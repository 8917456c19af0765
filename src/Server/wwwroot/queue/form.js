import { colourOf, swatch } from '../lib/chart.js';
import { fill, h } from '../lib/dom.js';
import { errorPlace, field, select, units } from '../lib/fields.js';
import { button, card, iconButton, more } from '../lib/parts.js';
import { className } from '../lib/targets.js';
import { fleetFields } from './fleet.js';
import { addClass, read, reorder, write } from './model.js';
import { periodEditor } from './periods.js';
import { formOf, inForm, namedShapes, percentileFields } from './shapes.js';

const spreads = { stops: [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20] };

const burstWords = (scv = 1) =>
  scv === 1
    ? 'Requests arrive at random.'
    : `${scv < 1 ? 'Requests arrive steadily' : scv < 6 ? 'Requests come in bursts' : 'Bursts are heavy'}; 1 would be random.`;

const inFile = (what) => h('p', { class: 'hint' }, `${what} in the system file, where you can edit it.`);

/** The controls for `state().system`. `onChange(true)` says that the classes' names or order changed. */
export function queueForm(state, onChange) {
  const element = h('div', { class: 'contents' });

  function bound(path, label, options = {}, fallback = undefined) {
    const { system } = state();
    const bareUnit = options.choices && (options.choices === units.rate ? '/' : '') + system.timeUnit;
    const change = (value) => {
      write(state().system, path, value);
      onChange(false);
    };
    return field({ path, label, value: read(system, path) ?? fallback, bareUnit, onChange: change, ...options });
  }

  function restructure(change, focus) {
    change();
    render();
    (element.querySelector(`${focus}:enabled`) ?? element.querySelector('input')).focus();
    onChange(true);
  }

  function formChoice(path, label, forms) {
    const given = read(state().system, path) ?? {};
    const choose = (form) => restructure(() => write(state().system, path, inForm(form, given)), `select[aria-label="${label}"]`);
    return h('div', { class: 'field' }, h('span', null, 'Shape'), select(label, forms, formOf(given), choose));
  }

  function serviceFields(path, k) {
    const form = formOf(read(state().system, path));
    const forms = [['moments', 'Mean and variation'], ['percentiles', 'Percentiles'], ...namedShapes];
    const time = (key, label, options) => bound(`${path}.${key}`, label, { choices: units.time, ...options });
    if (!form) {
      const isScaled = typeof read(state().system, `${path}.shape`) === 'object';
      return [
        isScaled && errorPlace(path, { class: 'stack' }, time('mean', 'Service time', { range: {} })),
        inFile(isScaled ? 'Its measured shape, which this mean scales, is' : 'The distribution of its service is'),
      ];
    }

    return errorPlace(
      path,
      { class: 'stack' },
      form === 'percentiles'
        ? [
            percentileFields.map((key) => time(key, `Service ${key}`, { placeholder: 'unknown' })),
            time('mean', 'Service mean', { placeholder: 'unknown', hint: 'Give times of service alone, as measured when nothing waits.' }),
          ]
        : time('mean', 'Service time', { range: {} }),
      formChoice(path, `Shape of the service of class ${k + 1}`, forms),
    );
  }

  const capacity = () =>
    card(
      'Capacity',
      null,
      bound('servers', 'Servers', { range: { min: 1, max: Math.max(16, 2 * state().system.servers || 0), step: 1 } }),
      bound('buffer', 'Waiting places', {
        range: { max: 100, step: 1 },
        placeholder: 'no limit',
        hint: 'A request that finds them all taken is lost.',
      }),
      fleetFields(state, bound, onChange),
      more(
        'Time limits',
        bound('waitLimit', 'Start within', {
          choices: units.time,
          placeholder: 'none',
          hint: 'Adds the service level: who starts in time.',
        }),
        bound('responseLimit', 'Finish within', { choices: units.time, placeholder: 'none', hint: 'Adds the share that is on time.' }),
        bound('percentiles', 'More percentiles', { placeholder: 'none', hint: 'Such as 90, 99.9: of the wait and of the response.' }),
      ),
    );

  // Without its pattern, a fitted stream is the moments beside it, which the form can edit.
  const fixedTraffic = (hasMatrices) =>
    read(state().system, 'arrivals.pattern')
      ? [
          inFile('The rate follows a pattern of steps'),
          button('Use plain burstiness', () => restructure(() => write(state().system, 'arrivals.pattern', undefined), 'input')),
        ]
      : inFile(hasMatrices ? 'The stream is given as matrices' : 'The shape of the gaps is');

  const traffic = (hasMatrices, form) =>
    card(
      'Traffic',
      null,
      errorPlace(
        'arrivals',
        { class: 'stack' },
        !form
          ? fixedTraffic(hasMatrices)
          : [
              bound('arrivals.scv', 'Burstiness', { range: spreads, hint: burstWords }, 1),
              formChoice('arrivals', 'Shape of the gaps', [['moments', 'Usual'], ...namedShapes]),
              form === 'moments' &&
                more(
                  'How bursts hang together',
                  bound(
                    'arrivals.lag1',
                    'Runs',
                    { range: { max: 0.5, step: 0.01 }, hint: 'How much a short gap foretells another (lag1).' },
                    0,
                  ),
                  bound('arrivals.decay', 'Their length', {
                    placeholder: 'usual',
                    hint: 'From 0 to 1: 0.9 is about ten requests (decay).',
                  }),
                  bound('arrivals.skewness', 'Skewness', { placeholder: 'usual', hint: 'Higher means rarer and longer lulls.' }),
                ),
            ],
      ),
    );

  function classHeader(k, classes, hasMatrices) {
    const name = className(classes, k),
      order = classes.map((_, i) => i);
    const oninput = (event) => {
      write(classes[k], 'name', event.target.value || undefined);
      onChange(true);
    };
    const move = (to, kind) => () =>
      restructure(() => reorder(state(), order.with(k, to).with(to, k)), `.class:nth-child(${to + 1}) .tools :nth-child(${kind})`);
    return errorPlace(
      `classes.${k}.name`,
      { class: 'field name' },
      swatch(colourOf(k)),
      h('input', { value: classes[k].name, placeholder: name, 'aria-label': `Name of class ${k + 1}`, autocomplete: 'off', oninput }),
      classes.length > 1 &&
        !hasMatrices &&
        h(
          'span',
          { class: 'tools' },
          iconButton('↑', `Serve class ${k + 1} earlier`, move(k - 1, 1), k === 0),
          iconButton('↓', `Serve class ${k + 1} later`, move(k + 1, 2), k === classes.length - 1),
          iconButton('×', `Remove class ${k + 1}`, () => restructure(() => reorder(state(), order.toSpliced(k, 1)), '.add')),
        ),
    );
  }

  function classGroup(k, classes, hasMatrices) {
    const [own, path] = [classes[k], `classes.${k}`];
    const form = formOf(own.service);
    const hasScv = form && form !== 'percentiles';
    return errorPlace(
      path,
      { class: 'class stack', role: 'group', 'aria-label': `Class ${k + 1}` },
      classHeader(k, classes, hasMatrices),
      own.calls != null
        ? bound(`${path}.calls`, 'Calls per interval', { range: {} })
        : !(own.arrivals ? own.arrivals.d0 : hasMatrices) && bound(`${path}.rate`, 'Arrivals', { choices: units.rate, range: {} }),
      serviceFields(`${path}.service`, k),
      more(
        'Backlog and retries',
        bound(`${path}.backlog`, 'Backlog', { placeholder: 'none', hint: 'Requests that are there at the start.' }),
        bound(`${path}.timeout`, 'Client timeout', { choices: units.time, placeholder: 'none', hint: 'The server still does the work.' }),
        bound(`${path}.retries`, 'Retries', { placeholder: 'none' }),
        formOf(own.backoff) === 'moments' &&
          bound(`${path}.backoff.mean`, 'Pause before one', { choices: units.time, placeholder: 'none' }),
      ),
      more(
        'Variation and patience',
        hasScv && bound(`${path}.service.scv`, 'Service varies', { range: spreads, hint: 'Its scv: 0 is constant, 1 exponential.' }, 1),
        form === 'moments' && bound(`${path}.service.skewness`, 'Skewness', { placeholder: 'usual', hint: 'Higher means a longer tail.' }),
        bound(`${path}.join`, 'Willing to wait', { placeholder: 'all', hint: 'The share, from 0 to 1, who join a queue.' }),
        (formOf(own.patience) ?? 'percentiles') === 'percentiles'
          ? inFile('The distribution of its patience is')
          : bound(`${path}.patience.mean`, 'Give up after', { choices: units.time, placeholder: 'never', hint: 'On average.' }),
        classes.length > 1 && [
          bound(`${path}.priority`, 'Priority', {
            placeholder: 'as listed',
            hint: '1 is first, and equals share one line. Give it to all classes or none.',
          }),
          formOf(own.arrivals) &&
            bound(`${path}.arrivals.scv`, 'Own burstiness', { placeholder: 'shared', hint: 'Gives the class a stream of its own.' }),
        ],
      ),
    );
  }

  function render() {
    const { classes, arrivals } = state().system;
    const hasMatrices = Boolean(arrivals?.d0);
    const add = () => restructure(() => addClass(state()), '.class:not(.period):last-child input');
    fill(
      element,
      capacity(),
      traffic(hasMatrices, formOf(arrivals)),
      card(
        'Classes',
        classes.length > 1 && classes[0].priority == null && h('span', { class: 'hint' }, 'the first is served first'),
        errorPlace(
          'classes',
          { class: 'stack' },
          h(
            'div',
            { class: 'stack' },
            classes.map((_, k) => classGroup(k, classes, hasMatrices)),
          ),
          !hasMatrices && button('+ Add a class', add, { class: 'add' }),
        ),
      ),
      periodEditor(state().system, bound, restructure),
    );
  }

  render();
  return { element, render };
}
