import { figureTable, figureTile, intervalParts, methodBadge, methodNote, simulationCheck, warnings } from '../lib/answers.js';
import { colourOf, swatch } from '../lib/chart.js';
import { fill, h } from '../lib/dom.js';
import { askedFigures, show, valueOf } from '../lib/format.js';
import { badge, card, note, working } from '../lib/parts.js';
import { className } from '../lib/targets.js';

const columns = [
  'waitProbability',
  'meanWait',
  'meanResponse',
  'p95Response',
  'p99Response',
  'serviceLevel',
  'onTimeProbability',
  'lossProbability',
  'failureProbability',
  'meanAttempts',
];

const usualLossLimit = '10%';

// Only a limit that the user set makes a loss good news. Without one, it is set beside the limit that the command uses.
function lossMark({ lossProbability: loss }, who, targets) {
  const own = targets.find((target) => target.field === 'lossProbability' && target.who === who && valueOf(target.limit) >= 0);
  const limit = valueOf(own?.limit ?? usualLossLimit);
  const isOver = own ? loss > limit : loss >= limit;
  const words = `${show('share', loss)} lost, ${isOver ? 'over' : 'within'} ${own ? 'your ' : ''}${show('share', limit)}`;
  return loss > 0 && badge(isOver ? 'bad' : own ? 'good' : 'plain', words);
}

/** The headline figures, and the table by class. */
export function queueResults(targets) {
  const tiles = h('div', { class: 'tiles' }),
    status = h('div', { class: 'status' });
  const body = h('div', { class: 'stack' }),
    remarks = h('div', { class: 'stack' });
  let shown, simulated;
  const check = simulationCheck(
    () => shown,
    (result) => {
      simulated = result;
      showTable();
    },
  );

  function showTable() {
    const {
      system: { classes },
      result,
    } = shown;
    const rows = result.classes.map((metrics, k) => ({
      name: [swatch(colourOf(k)), className(classes, k)],
      metrics,
      simulated: simulated?.classes[k],
      mark: lossMark(metrics, result.classes.length > 1 ? k : null, targets()),
    }));
    if (rows.length > 1) {
      rows.push({
        name: ['All classes'],
        metrics: result.overall,
        simulated: simulated?.overall,
        mark: lossMark(result.overall, null, targets()),
      });
    }

    fill(
      body,
      figureTable(
        'Class',
        rows,
        [...columns, ...askedFigures(result.overall)],
        result.timeUnit,
        rows.some((row) => row.mark) && 'Loss and its limit',
      ),
      h('p', { class: 'hint' }, methodNote(result)),
      intervalParts(result),
    );
  }

  function showTiles(result) {
    const [overall, unit] = [result?.overall, result?.timeUnit];
    fill(
      tiles,
      figureTile('utilization', result, unit),
      ['meanResponse', 'p95Response', 'lossProbability'].map((field) => figureTile(field, overall, unit)),
    );
  }

  // The last table keeps its place meanwhile, so that the page does not jump during a drag.
  function showNothing(why) {
    check.reset(false);
    showTiles(null);
    body.classList.add('stale');
    fill(status, why);
    fill(remarks);
  }

  showNothing(working('Solving…'));
  return {
    summary: h('section', { class: 'card summary', 'aria-label': 'All classes together' }, tiles, status),
    remarks,
    detail: card('By class', check.button, check.outcome, body),

    /** Shows a `result`, or an `estimate` that the solver has yet to confirm, or that it is at work with neither. */
    show(system, { result, estimate }) {
      if (!result && !estimate) {
        return showNothing(working('Solving…'));
      }

      shown = { system, result: result ?? estimate };
      simulated = undefined;
      check.reset(Boolean(result));
      showTiles(shown.result);
      body.classList.remove('stale');
      showTable();
      fill(status, result ? methodBadge(result) : [badge('warn', 'Learned estimate'), working('Solving…')]);
      fill(remarks, warnings(result));
    },

    redraw: () => shown && showTable(),

    showPrompt(text) {
      showNothing(null);
      shown = undefined;
      fill(body);
      fill(remarks, note('plain', text));
    },

    showProblem(text) {
      showNothing(badge('bad', 'No answer'));
      fill(remarks, note('bad', text));
    },
  };
}
