import { keepInAddress, linkTo } from '../lib/address.js';
import { examples, post } from '../lib/api.js';
import { editor } from '../lib/editor.js';
import { commandLine } from '../lib/files.js';
import { latest, pause } from '../lib/latest.js';
import { card, command, copyButton, layout, saveButton } from '../lib/parts.js';
import { examplePicker } from '../lib/picker.js';
import { calibration } from './calibration.js';
import { rateCurves } from './curves.js';
import { llmResults } from './results.js';
import { sizing } from './sizing.js';

export const title = 'LLM serving';

const name = 'llm.yaml';

export async function open(shared) {
  const offered = (await examples()).filter(({ system }) => system.kind === 'llm');
  const first = shared ? null : offered[0];
  const targets = { p95FirstToken: '500ms', p95TokenGap: '50ms', ...shared?.targets };
  const results = llmResults();
  const curves = rateCurves(targets);
  const file = editor('System file', () => {
    picker.clear();
    update();
  });
  const replace = (text) => {
    file.setText(text);
    update();
  };
  const picker = examplePicker(offered, first, (example) => replace(example.text));
  const state = () => ({ text: file.text(), targets });
  const keep = () => keepInAddress('llm', state());
  const sizer = sizing(name, file.text, targets, () => {
    curves.redraw();
    keep();
  });
  const fitter = calibration(name, file.text, (text) => {
    picker.clear();
    replace(text);
  });
  const solver = latest(
    async (signal, painted) => {
      const text = file.text();
      painted();
      await pause(150, signal);
      results.showWork();
      const system = await post('page/read', text, {}, signal);
      const result = await post('v1/predict', system, {}, signal);
      results.show(system, result);
      file.showProblem(null);
      await curves.show(system, result, signal);
    },
    (problem) => {
      file.showProblem(problem);
      results.showFailure();
      curves.fade();
    },
  );

  function update() {
    sizer.reset();
    solver.run();
    keep();
  }

  const element = layout(
    'Serving a language model',
    [
      picker.element,
      card(
        'System file',
        [copyButton('Copy link', () => linkTo('llm', state())), saveButton(name, file.text)],
        file.element,
        command(commandLine('predict', name)),
      ),
      fitter.inputs,
    ],
    [results.summary, results.remarks, fitter.outcome, sizer.element, curves.element, results.tables],
  );
  element.classList.add('wide');
  element.addEventListener('show', keep);
  element.addEventListener('discard', solver.stop);
  file.setText((shared ?? first).text);
  results.showWork();
  solver.run();
  return element;
}
