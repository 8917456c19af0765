import { post, Problem } from '../lib/api.js';
import { latest, pause } from '../lib/latest.js';

const mostKept = 500;

/**
 * Answers each edit in stages: at once from the learned model and the formulas, then the queue itself by a solver if it must, then
 * the rest of its curve, nearest first. A newer edit cancels whatever is left.
 */
export function queueSolver(state, { onAnswer, onCurve, onProblem }) {
  // Dragging the servers, or a fleet's replicas, moves along one curve, whose solved points need not be solved again.
  const solved = new Map();
  const keyOf = ({ system, overLoad, counts }, at) =>
    JSON.stringify([overLoad ? system : { ...system, [`${counts}s`]: 0 }, overLoad, counts, at]);

  async function solve(asked, point, isHere, signal) {
    point.result = isHere
      ? await post('v1/predict', asked.system, {}, signal)
      : await post('page/point', asked.system, { load: asked.overLoad, at: point.at }, signal);
    solved.set(keyOf(asked, point.at), point.result);
    if (solved.size > mostKept) {
      solved.delete(solved.keys().next().value);
    }
  }

  return latest(
    async (signal, painted) => {
      const asked = structuredClone(state());
      const curve = await post('page/curve', asked.system, { load: asked.overLoad }, signal);
      asked.counts = curve.counts;
      const [here, ...others] = curve.points;
      curve.points.sort((a, b) => a.at - b.at).forEach((point) => (point.result ??= solved.get(keyOf(asked, point.at))));
      onAnswer(asked.system, here);
      onCurve(asked, curve);

      const rested = performance.now() + 120;

      // A queue with periods has no chart of its curve.
      for (const point of [here, ...(asked.system.periods ? [] : others)].filter(
        (each) => !each.result && (each === here || !each.unstable),
      )) {
        // With nothing to show yet, the solver starts at once. Otherwise it waits for the edits to pause.
        if (point !== here || here.estimate) {
          painted();
          await pause(rested - performance.now(), signal);
        }

        try {
          await solve(asked, point, point === here, signal);
          if (point === here) {
            onAnswer(asked.system, here);
          }
        } catch (error) {
          if (!(error instanceof Problem) || signal.aborted) {
            throw error;
          }

          point.failure = error.problem;
          if (point === here) {
            onProblem(error, true);
          }
        }

        onCurve(asked, curve);
      }
    },
    (problem) => onProblem(problem, false),
  );
}
