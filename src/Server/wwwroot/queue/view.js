import { keepInAddress } from '../lib/address.js';
import { examples } from '../lib/api.js';
import { clearProblems, namedProblem, placeProblem } from '../lib/fields.js';
import { layout } from '../lib/parts.js';
import { examplePicker } from '../lib/picker.js';
import { queueCurves } from './curves.js';
import { queueFile } from './file.js';
import { fleetPicture } from './fleet.js';
import { queueForm } from './form.js';
import { blank, stateFrom, unfilled } from './model.js';
import { periodResults } from './periods.js';
import { queueResults } from './results.js';
import { queueSizing } from './sizing.js';
import { queueSolver } from './solver.js';

export const title = 'Queue';

export async function open(shared) {
  const queues = (await examples()).filter(({ system }) => (system.kind ?? 'queue') === 'queue');
  const first = shared ? null : queues.find((example) => example.file === 'shop.yaml');
  let state = stateFrom(shared ?? first);
  const current = () => state;

  const picker = examplePicker([blank, ...queues], first, (example) => {
    replace(stateFrom(example));
    file.showSystem();
  });
  const form = queueForm(current, (classesChanged) => {
    if (classesChanged) {
      sizing.render();
    }
    sizing.reset();
    systemChanged();
  });
  const results = queueResults(() => state.targets);
  const overTime = periodResults();
  const fleet = fleetPicture();
  const curves = queueCurves(current, (isNewCurve) => {
    if (isNewCurve) {
      solver.run();
    } else {
      curves.redraw();
    }
    keep();
  });
  const sizing = queueSizing(current, targetsChanged, useCount);
  const file = queueFile(current, (system) => {
    picker.clear();
    replace(stateFrom({ ...state, system }));
  });
  const solver = queueSolver(current, {
    onAnswer(system, point) {
      clearProblems(form.element);
      results.show(system, point);
      fleet.show(system, point.result ?? point.estimate);
      overTime.show(point.result);
      curves.element.hidden = Boolean(system.periods);
      sizing.show(point.result);
    },
    onCurve: curves.show,
    onProblem(problem, hasCurve) {
      const lacking = unfilled(state.system).map((label) => `“${label}”`);
      if (lacking.length > 0) {
        clearProblems(form.element);
        results.showPrompt(`Fill in ${new Intl.ListFormat('en-GB').format(lacking)} to see the figures.`);
        curves.element.hidden = true;
      } else {
        placeProblem(form.element, problem);
        results.showProblem(namedProblem(problem));
      }

      fleet.show(state.system, null);
      sizing.show(null);
      if (!hasCurve) {
        curves.fade();
      }
    },
  });

  function keep() {
    keepInAddress('queue', state);
    file.showCommands();
  }

  function systemChanged() {
    solver.run();
    picker.clear();
    file.showSystem();
    keep();
  }

  function targetsChanged() {
    results.redraw();
    curves.redraw();
    keep();
  }

  function useCount(field, value) {
    if (Array.isArray(value)) {
      state.system.periods.forEach((period, p) => (period[field] = value[p]));
    } else {
      state.system[field] = value;
    }

    form.render();
    systemChanged();
  }

  function replace(other) {
    state = other;
    [form, curves, sizing].forEach((part) => part.render());
    sizing.reset();
    solver.run();
    keep();
  }

  const element = layout(
    'Explore a queue',
    [picker.element, form.element],
    [results.summary, results.remarks, fleet.element, overTime.element, curves.element, results.detail, sizing.element, file.element],
  );
  element.addEventListener('show', keep);
  element.addEventListener('discard', solver.stop);
  file.showSystem();
  sizing.reset();
  solver.run();
  return element;
}
