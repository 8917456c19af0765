import { methodName } from '../lib/answers.js';
import { exampleFile, notesOf, send, sentence } from '../lib/api.js';
import { chart, colourOf, tipRow } from '../lib/chart.js';
import { columnChooser } from '../lib/columns.js';
import { download, fill, h } from '../lib/dom.js';
import { choiceField, clearProblems, errorPlace, field, fileProblem, textField, units } from '../lib/fields.js';
import { commandLine } from '../lib/files.js';
import { count, showFigure } from '../lib/format.js';
import { latest, pause } from '../lib/latest.js';
import { button, card, command, dropZone, introduction, layout, more, note, table, tile, working } from '../lib/parts.js';
import { figureName, targetList, targetText } from '../lib/targets.js';

import { controlFor } from '../lib/wording.js';

export const title = 'Staffing';

const mostShown = 336;
const mostNamed = 5;
const sources = [
  { key: 'staff', name: 'Staff to schedule', colour: 'faint', shape: 'bar' },
  { key: 'servers', name: 'Agents at work', colour: colourOf(0), shape: 'bar' },
  { key: 'erlangCServers', name: 'Erlang C', colour: colourOf(1), shape: 'line' },
];

// A row that failed has no name, but its error gives its number in the sheet.
const nameOf = (rows, i) => rows[i].name ?? /^request, (row \d+)/.exec(rows[i].error ?? '')?.[1] ?? `row ${i + 1}`;

const present = (rows) => sources.filter(({ key }) => rows.some((row) => key in row));

const picture = (rows) => ({
  label: 'The agents needed in each interval',
  x: { names: rows.map((_, i) => nameOf(rows, i)) },
  y: {},
  series: present(rows).map((source) => ({ ...source, points: rows.map((row, x) => ({ x, y: row[source.key] })) })),
  tip: (i) => [h('strong', null, nameOf(rows, i)), present(rows).map(({ key, name, colour }) => tipRow(colour, name, rows[i][key] ?? '–'))],
});

function summary(rows) {
  const failed = rows.filter((row) => row.error).length;
  const total = (key) => rows.reduce((sum, row) => sum + (row[key] ?? 0), 0);
  const most = rows.reduce((best, row, i) => ((row.servers ?? -1) > (rows[best].servers ?? -1) ? i : best), 0);
  const excess = total('erlangCServers') / total('servers') - 1;
  return h(
    'section',
    { class: 'card summary', 'aria-label': 'All intervals' },
    h(
      'div',
      { class: 'tiles' },
      tile(
        'Intervals',
        count(rows.length - failed),
        failed > 0 ? `and ${count(failed)} that failed` : `${count(total('servers'))} agent-intervals`,
      ),
      tile('Most agents', count(rows[most].servers), `at ${nameOf(rows, most)}`),
      tile('Most staff', count(rows[most].staff ?? rows[most].servers), 'with time away'),
      tile(
        'Erlang C would ask',
        excess === 0
          ? 'same'
          : Number.isFinite(excess)
            ? excess.toLocaleString('en', { style: 'percent', signDisplay: 'exceptZero' })
            : '–',
        'over all intervals',
      ),
    ),
  );
}

function rowTable(rows, targets) {
  const counts = present(rows);
  const cells = (row) => [
    ...counts.map(({ key }) => h(key === 'erlangCServers' ? 'span' : 'b', null, row[key] ?? '–')),
    ...targets.map((target, i) => showFigure(target.field, row.targets?.[i].value, row.timeUnit)),
    showFigure('utilization', row.utilization),
    row.error ? 'Failed' : methodName(row.method) + (row.confirmed === false ? ', not confirmed' : ''),
  ];
  return table(
    'Staffing by interval',
    ['Interval', ...counts.map(({ name }) => name), ...targets.map((target) => figureName(target.field)), 'Agents busy', 'Method'],
    rows.slice(0, mostShown).map((row, i) => [nameOf(rows, i), ...cells(row)]),
  );
}

function groups(items, keyOf) {
  const found = new Map();
  for (const item of items) {
    const key = keyOf(item);
    (found.get(key) ?? found.set(key, []).get(key)).push(item);
  }

  return [...found.values()];
}

// Messages that differ only in their numbers and quoted values are of one fault.
const kindOf = (text) => text.replace(/(column '[^']*')|(?<!\w)'[^']*'|(?<![\w.])-?\d[\d.,]*/g, '$1');

function some(names) {
  const shown = names.length > mostNamed ? [...names.slice(0, mostNamed), `${count(names.length - mostNamed)} more`] : names;
  return new Intl.ListFormat('en-GB').format(shown);
}

function remarks(rows) {
  const errors = rows.flatMap((row, i) =>
    row.error
      ? [
          {
            text: row.error
              .replace(/^request[,:] /, '')
              .replace(/: (\w+): /, (field, name) => (controlFor(name) ? `: ${controlFor(name)}: ` : field)),
            name: nameOf(rows, i),
          },
        ]
      : [],
  );
  const warnings = rows.flatMap((row, i) => (row.servers > 0 ? (row.warnings ?? []).map((text) => ({ text, name: nameOf(rows, i) })) : []));
  const names = (group) => some(group.map(({ name }) => name));
  const all = [
    ...groups(errors, ({ text }) => kindOf(text)).map(([first, ...others]) =>
      note('bad', sentence(first.text) + (others.length > 0 ? ` The same fault is in ${names(others)}.` : '')),
    ),
    ...groups(warnings, ({ text }) => text).map((group) => note('warn', `${names(group)}: ${sentence(group[0].text)}`)),
  ];
  return [all.slice(0, 5), all.length > 5 && note('plain', `The download has ${all.length - 5} more such remarks.`)];
}

const lacksWaitLimit = (message) => /(waitLimit|“Answer within”): it is missing/.test(message ?? '');

async function sizeRows(sheet, options, signal) {
  const response = await send('v1/size', sheet, options, signal);
  return { rows: [await response.json()].flat(), notes: notesOf(response), options };
}

/**
 * Planners' sheets seldom give the time to answer within, so the usual one stands in where no row has one. A row with no calls is
 * answered even so.
 */
async function size(sheet, options, signal) {
  const first = await sizeRows(sheet, options, signal).catch((problem) =>
    lacksWaitLimit(problem.message) ? null : Promise.reject(problem),
  );
  if (first && (first.rows.some((row) => row.servers > 0) || !first.rows.some((row) => lacksWaitLimit(row.error)))) {
    return first;
  }

  const second = await sizeRows(sheet, { ...options, set: [...options.set, 'waitLimit=20s'] }, signal);
  const assumed = 'The sheet gives no time to answer within, so it is taken as 20 s. Change it under “Answer within”.';
  return { ...second, notes: [assumed, ...second.notes] };
}

const purposes = [
  { path: 'start', label: 'Start of each row', tag: 'time' },
  { path: 'calls', label: 'Calls', tag: 'calls' },
  { path: 'handle', label: 'Handle times', tag: 'handle time' },
];

const handleUnits = [
  [undefined, 'As the sheet says'],
  ['s', 'Seconds'],
  ['min', 'Minutes'],
  ['ms', 'Milliseconds'],
  ['mm:ss', 'Minutes:seconds'],
  ['hh:mm', 'Hours:minutes'],
];

export function open() {
  const targets = [{ who: null, field: 'serviceLevel', limit: '80%' }],
    given = { shrinkage: '30%' },
    every = {},
    reading = { handleUnit: undefined };
  const drawing = chart();
  const results = h(
    'div',
    { class: 'contents' },
    introduction('From a forecast to the agents that it needs', [
      ['Give a spreadsheet', 'A row for each interval, with columns such as Interval, Calls Offered and AHT. Totals are left out.'],
      ['Set your targets', 'Each row gets the fewest agents that meet them. You can allow for callers who hang up.'],
      ['Download the staffing', 'As a workbook or CSV: your own columns first, then agents, staff, service level and occupancy.'],
    ]),
  );
  let file;
  const fail = (problem) => fileProblem(element, problem);
  const sizing = latest(
    async (signal) => {
      const [asked, sheet] = [structuredClone(targets), file];
      const set = Object.entries(every)
        .filter(([, value]) => value != null)
        .map((pair) => pair.join('='));
      clearProblems(element);
      fill(results, card('Staffing', null, working(`Sizing each row of ${sheet.name}…`)));
      await pause(200, signal);
      await columns.read(sheet, { sheet: given.sheet, encoding: given.encoding }, signal);
      const wanted = { target: asked.map((target) => targetText(target)), ...given, set, column: meanings() };
      const { rows, notes, options } = await size(sheet, wanted, signal);

      // Where only rows with no calls were answered, a summary would say that nobody is needed.
      if (rows.some((row) => row.error) && !rows.some((row) => row.servers > 0)) {
        return fill(results, remarks(rows));
      }

      const saving = h('div', { class: 'stack' });
      const save = (format) => async () => {
        fill(saving, working('Preparing the file…'));
        await send('v1/size', sheet, { ...options, format })
          .then(async (reply) => download(await reply.blob(), `staffing.${format}`))
          .then(
            () => fill(saving),
            (problem) => fill(saving, fail(problem)),
          );
      };
      fill(
        results,
        summary(rows),
        notes.map((text) => note('plain', sentence(text.replace(/^request: /, '')))),
        remarks(rows),
        card(
          'Agents by interval',
          [button('Download CSV', save('csv')), button('Download workbook', save('xlsx'), { class: 'primary' })],
          saving,
          drawing.element,
        ),
        card(
          'Every interval',
          rows.length > mostShown && `the first ${mostShown}`,
          rowTable(rows, asked),
          command(commandLine('size', sheet.name, { ...options, out: 'staffing.xlsx' })),
        ),
      );
      drawing.draw(picture(rows.slice(0, mostShown)));
    },
    (problem) => fill(results, fail(problem)),
  );
  const update = () => file && sizing.run();
  const setter = (owner, key) => (value) => {
    owner[key] = value;
    update();
  };
  const columns = columnChooser({
    route: 'page/forecast',
    purposes,
    units: choiceField({ path: 'timeUnit', label: 'Unit of handle times', choices: handleUnits, onChange: setter(reading, 'handleUnit') }),
    onChange: update,
  });

  function meanings() {
    const unit = reading.handleUnit;
    const headers = [
      ['Start', columns.option('start')],
      ['Calls', columns.option('calls')],
      [unit ? `AHT (${unit})` : 'AHT', columns.option('handle', Boolean(unit))],
    ];
    return headers.filter(([, column]) => column).map((pair) => pair.join('='));
  }

  const time = (path, label, bareUnit = 's') =>
    field({ path, label, choices: units.time, bareUnit, placeholder: 'its own', onChange: setter(every, path) });
  const inputs = h(
    'div',
    { class: 'contents' },
    dropZone({
      what: 'a spreadsheet',
      formats: 'xlsx, CSV or Parquet, with a row for each interval. Up to 4 MiB.',
      sample: () => exampleFile('call-centre-forecast.csv'),
      onFile: (chosen) => {
        file = chosen;
        update();
      },
    }),
    card(
      'Targets',
      null,
      errorPlace('target', { class: 'stack' }, targetList({ targets: () => targets, onChange: update }).element),
      field({
        path: 'shrinkage',
        label: 'Time away',
        value: given.shrinkage,
        choices: units.share,
        hint: 'Shrinkage: breaks, training and leave.',
        onChange: setter(given, 'shrinkage'),
      }),
    ),
    card(
      'For every row',
      null,
      time('waitLimit', 'Answer within'),
      time('patience', 'Hang up after'),
      time('service', 'Handle time'),
      time('interval', 'Each row lasts', 'min'),
      more(
        'The file',
        textField({ path: 'sheet', label: 'Sheet', placeholder: 'the first', onChange: setter(given, 'sheet') }),
        textField({
          path: 'decimal',
          label: 'Decimal mark',
          placeholder: 'a guess',
          hint: 'point or comma.',
          onChange: setter(given, 'decimal'),
        }),
        textField({
          path: 'encoding',
          label: 'Encoding',
          placeholder: 'a guess',
          hint: 'Such as windows-1251.',
          onChange: setter(given, 'encoding'),
        }),
      ),
    ),
  );
  const element = layout('Staff each interval of a forecast', inputs, [columns.element, results]);
  return element;
}
