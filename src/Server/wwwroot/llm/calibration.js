import { warnings } from '../lib/answers.js';
import { exampleFile, post, sentence } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { textField } from '../lib/fields.js';
import { commandLine, toYaml } from '../lib/files.js';
import { count, figure, show, showFigure } from '../lib/format.js';
import { latest, pause } from '../lib/latest.js';
import { card, command, dropZone, note, table, working } from '../lib/parts.js';

const compared = ['p95FirstToken', 'p95TokenGap', 'meanResponse'];

function evidence({ errors, comparisons }) {
  const beside = ({ replay, fitted }, field) => [
    showFigure(field, replay[field], 's'),
    h('small', null, 'fitted: ', showFigure(field, fitted?.[field], 's')),
  ];
  return [
    errors.length > 0 &&
      table(
        'The engine’s errors',
        ['Figure', 'Mean error, fitted', 'Mean error, left out'],
        errors.map(({ field, fitted, leftOut }) => [figure(field)[0], show('share', fitted), show('share', leftOut)]),
      ),
    comparisons.length > 0 &&
      table(
        'The log’s replay beside the fitted traffic',
        ['Replicas', ...compared.map((field) => figure(field)[0])],
        comparisons.map((row) => [count(row.replicas), ...compared.map((field) => beside(row, field))]),
      ),
  ];
}

/** Fits benchmarks and logs, with the rest of the fleet from `text()`. `onFit` gets the fitted file. */
export function calibration(name, text, onFit) {
  const outcome = h('div', { class: 'contents' });
  let files = [];
  let shared = '';
  const fitting = latest(
    async (signal) => {
      const options = { kind: 'llm', set: shared.split(/[;\s]+/) };
      const form = new FormData();
      [new File([text()], name), ...files].forEach((file) => form.append('input', file));
      fill(outcome, card('The fit', null, working('Fitting…')));
      await pause(300, signal);
      const fit = await post('v1/fit', form, options, signal);
      const notes = fit.notes.map((each) => h('p', { class: 'hint' }, sentence(each)));
      const line = commandLine('fit', [name, ...files.map((file) => file.name)], options);
      fill(outcome, card('The fit', null, h('div', { class: 'stack' }, warnings(fit), evidence(fit), notes, command(line))));
      onFit(toYaml(fit.system));
    },
    (problem) => fill(outcome, note('bad', problem.message)),
  );
  return {
    outcome,
    inputs: card(
      'Fit to your measurements',
      null,
      dropZone({
        what: 'a benchmark or a log',
        formats:
          'A table of runs, or the JSON of vllm bench serve or GuideLLM, gives the engine. A log with token counts gives the traffic.',
        sample: () => exampleFile('llm-benchmark.csv'),
        multiple: true,
        onFile(...chosen) {
          files = chosen;
          fitting.run();
        },
      }),
      textField({
        path: 'set',
        label: 'All runs share',
        placeholder: 'their own',
        hint: 'Such as arrivals.scv=0 outputTokens.scv=0.083.',
        onChange(value) {
          shared = value;
          if (files.length > 0) {
            fitting.run();
          }
        },
      }),
    ),
  };
}
