import { linkTo } from '../lib/address.js';
import { warnings } from '../lib/answers.js';
import { exampleFile, post, sentence } from '../lib/api.js';
import { columnChooser } from '../lib/columns.js';
import { fill, h } from '../lib/dom.js';
import { choiceField, clearProblems, field, fileProblem, textField } from '../lib/fields.js';
import { commandLine, toYaml } from '../lib/files.js';
import { count, figure, plural, show, showFigure } from '../lib/format.js';
import { latest, pause } from '../lib/latest.js';
import { card, command, dropZone, introduction, layout, more, saveButton, table, tile, working } from '../lib/parts.js';
import { fitCharts } from './charts.js';

export const title = 'Fit a log';

const purposes = [
  { path: 'time', label: 'Arrival times', tag: 'arrival' },
  { path: 'duration', label: 'Service times', tag: 'service' },
  { path: 'end', label: 'End times', tag: 'end' },
  { path: 'class', label: 'Classes', tag: 'class', none: 'none' },
  { path: 'wait', label: 'Measured waits', tag: 'wait' },
];

const timeUnits = [[undefined, 'As the log says'], ...['ns', 'us', 'ms', 's', 'min', 'h', 'd'].map((unit) => [unit, unit])];

const formats = [
  ['duration-unit', 'Unit of service', 'What 1 stands for, such as ms or 30ms.'],
  ['wait-unit', 'Unit of waits', 'If it differs from that of service.'],
];

const details = [
  ['date-order', 'Order of dates', 'dmy or mdy.'],
  ['time-zone', 'Time zone', 'Such as Europe/Berlin or +02:00.', 'none'],
  ['decimal', 'Decimal mark', 'point or comma.'],
  ['sheet', 'Sheet', undefined, 'the first'],
  ['encoding', 'Encoding', 'Such as windows-1251.'],
];

const rows = [
  ['where', 'Keep only', 'Tests such as status<500, with semicolons between.', 'every request'],
  ['abandoned', 'Left unserved if', 'Such as outcome=HANG. They give the patience.', 'none'],
];

const tests = (text) => text.split(';').map((test) => test.trim());

function upload(files) {
  const form = new FormData();
  files.forEach((file) => form.append('log', file));
  return files.length > 1 ? form : files[0];
}

const measuredWaits = ({ waits, system }) =>
  waits &&
  card(
    'Measured waits',
    null,
    h('p', { class: 'hint' }, `With ${plural(system.servers, 'server')}. They can agree only if the log had as many.`),
    table(
      'Measured and computed waits',
      ['Figure', 'Measured', 'Replay of the log', 'Fitted system'],
      Object.keys(waits.measured).map((name) => [
        figure(name)[0],
        ...[waits.measured, waits.replay, waits.fitted].map((figures) => showFigure(name, figures[name], 's')),
      ]),
    ),
  );

function comparison({ comparisons }) {
  const beside = (value, replay) =>
    value === null
      ? 'unstable'
      : [
          show('time', value, 's'),
          h('small', null, (value / replay - 1).toLocaleString('en', { style: 'percent', signDisplay: 'exceptZero' })),
        ];
  return table(
    'Average response by server count',
    ['Servers', 'Replay of the log', 'Fitted system', 'Erlang C', 'Replay’s p99', 'Fitted p99'],
    comparisons.map(({ servers, replay, fitted, erlangC, replayP99, fittedP99 }) => [
      count(servers),
      show('time', replay, 's'),
      beside(fitted, replay),
      beside(erlangC, replay),
      show('time', replayP99, 's'),
      beside(fittedP99, replayP99),
    ]),
  );
}

function report(fit, charts, line) {
  const { system } = fit,
    yaml = toYaml(system);
  const own = fit.comparisons.find((row) => row.servers === system.servers);
  return [
    h(
      'section',
      { class: 'card summary', 'aria-label': 'The fit' },
      h(
        'div',
        { class: 'tiles' },
        tile('Requests', count(fit.requests), `over ${show('time', fit.seconds, 's')}`),
        tile('Burstiness', count(system.arrivals.scv), system.arrivals.pattern ? 'fitted as a pattern of rates' : '1 is random'),
        tile('Replay’s average', show('time', own.replay, 's'), `with ${plural(own.servers, 'server')}`),
        tile('Fit’s average', show('time', own.fitted, 's'), own.agrees ? 'agrees with it' : 'does not agree'),
      ),
    ),
    warnings(fit),
    card(
      'The fit beside the replay',
      h('a', { class: 'button primary', href: linkTo('queue', { system }) }, 'Explore this system'),
      charts.element,
      comparison(fit),
    ),
    measuredWaits(fit),
    card(
      'System file',
      saveButton('system.yaml', () => yaml),
      h(
        'div',
        { class: 'pair' },
        h('pre', { tabindex: 0 }, yaml),
        h(
          'div',
          { class: 'stack' },
          fit.notes?.map((text) => h('p', { class: 'hint' }, sentence(text))),
          command(line),
        ),
      ),
    ),
  ];
}

export function open() {
  const given = { where: '', abandoned: '', sheet: undefined, encoding: undefined };
  const queue = {};
  const charts = fitCharts();
  const results = h(
    'div',
    { class: 'contents' },
    introduction('From a request log to a model', [
      ['Give a log', 'A row for each request, with its arrival time and how long its service took. Columns are guessed.'],
      ['See how well it fits', 'The fitted system is set beside a replay of your own requests, at several server counts.'],
      ['Ask what if', 'Open it as a queue, then change the servers or the load, and set targets.'],
    ]),
  );
  let files = [];
  const fitting = latest(
    async (signal) => {
      const names = files.map((file) => file.name);
      clearProblems(element);
      fill(results, card('Fitting', null, working(`Reading ${names.join(', ')}, and replaying it…`)));
      await pause(300, signal);
      await columns.read(files[0], { sheet: given.sheet, encoding: given.encoding }, signal);
      const options = {
        ...given,
        ...Object.fromEntries(purposes.map(({ path }) => [path, columns.option(path)])),
        where: tests(given.where),
        abandoned: tests(given.abandoned),
        ...Object.fromEntries(Object.entries(queue).map(([name, value]) => [name, value?.toString()])),
      };
      const fit = await post('v1/fit', upload(files), options, signal);
      fill(results, report(fit, charts, commandLine('fit', names, options)));
      charts.show(fit);
    },
    (problem) => fill(results, fileProblem(element, problem)),
  );
  const setter = (owner, key) => (value) => {
    owner[key] = value;
    if (files.length > 0) {
      fitting.run();
    }
  };
  const option = ([path, label, hint, placeholder = 'a guess']) =>
    textField({ path, label, hint, placeholder, onChange: setter(given, path) });
  const columns = columnChooser({
    route: 'page/log',
    purposes,
    units: [
      formats.map(option),
      choiceField({ path: 'time-unit', label: 'Unit of stamps', choices: timeUnits, onChange: setter(given, 'time-unit') }),
    ],
    onChange: () => fitting.run(),
  });
  const sharedStamps = [
    [undefined, 'Spread out'],
    [true, 'Kept together'],
  ];
  const inputs = h(
    'div',
    { class: 'contents' },
    dropZone({
      what: 'a request log',
      formats:
        'CSV, xlsx, Parquet, JSON Lines, or the log of a proxy, a load test, a database, a scheduler or a call centre. One file or several, up to 64 MiB.',
      sample: () => exampleFile('shop.csv'),
      multiple: true,
      onFile: (...chosen) => {
        files = chosen;
        fitting.run();
      },
    }),
    card(
      'The queue',
      null,
      field({ path: 'servers', label: 'Servers', placeholder: 'automatic', onChange: setter(queue, 'servers') }),
      field({ path: 'buffer', label: 'Waiting places', placeholder: 'no limit', onChange: setter(queue, 'buffer') }),
      option(['priority', 'Priority', 'Class names in order, with commas.', 'none']),
      more('The log’s rows', rows.map(option)),
      more(
        'The file',
        details.map(option),
        choiceField({ path: 'keep-stamps', label: 'Equal stamps', choices: sharedStamps, onChange: setter(given, 'keep-stamps') }),
      ),
    ),
  );
  const element = layout('Fit a system to a request log', inputs, [columns.element, results]);
  return element;
}
