// A queue's replicas, balancer and shared speed: their controls, and a picture of them.
import { fill, h, svg } from '../lib/dom.js';
import { errorPlace, select } from '../lib/fields.js';
import { count, plural, show } from '../lib/format.js';
import { card } from '../lib/parts.js';
import { write } from './model.js';

const balancers = [
  ['round-robin', 'Round robin'],
  ['random', 'Random'],
  ['least-connections', 'Least connections'],
  ['two-choices', 'Emptier of two'],
  ['shared', 'One shared line'],
];

const [mostDrawn, mostThreadsDrawn] = [12, 16];
const box = { width: 104, height: 66, gap: 10, perRow: 6 };

export const isFleet = (system) => ['replicas', 'cores', 'speed'].some((field) => system[field] != null);

/** The form's controls. `bound` makes a field for a path, and `onChange` is told of the other edits. */
export function fleetFields(state, bound, onChange) {
  const { system } = state();
  const choice = (path, label, choices, usual) =>
    errorPlace(
      path,
      { class: 'field' },
      h('span', null, label),
      select(label, choices, system[path] ?? usual, (value) => {
        write(state().system, path, value === usual ? undefined : value);
        onChange(false);
      }),
    );
  const speed = Array.isArray(system.speed)
    ? bound('speed', 'Speed', { hint: 'The total speed with 1, 2 and more requests in service.' })
    : [
        bound('speed.contention', 'Contention', { placeholder: 'none', hint: 'Instead of cores: the share of the work that is serial.' }),
        bound('speed.coherency', 'Coherency', { placeholder: 'none', hint: 'Above 0, the speed peaks and falls as threads are added.' }),
      ];
  return h(
    'details',
    { open: isFleet(system) || system.preemptive != null },
    h('summary', null, 'Replicas and shared cores'),
    h(
      'div',
      { class: 'stack' },
      bound('replicas', 'Replicas', {
        range: system.replicas != null && { min: 1, max: Math.max(16, 2 * system.replicas || 0), step: 1 },
        placeholder: '1',
        hint: 'Each has the servers and the waiting places above.',
      }),
      choice('balancer', 'Balancer', balancers, 'round-robin'),
      bound('cores', 'Cores', { placeholder: 'one each', hint: 'A replica’s servers are then threads that share these.' }),
      speed,
      system.classes.length > 1 &&
        choice(
          'preemptive',
          'A higher class',
          [
            [false, 'Waits for a server'],
            [true, 'Interrupts a lower one'],
          ],
          false,
        ),
    ),
  );
}

function describe({ servers, cores, speed }) {
  const isShared = cores != null || speed != null;
  const threads = Number(servers) > 0 ? plural(Number(servers), isShared ? 'thread' : 'server') : 'any number of threads';
  return cores == null ? threads : `${threads} on ${plural(Number(cores), 'core')}`;
}

// Its threads are squares, filled for those in use on average, above a bar of its utilization.
function replica(x, y, title, { threads, inUse, utilization }) {
  const drawn = Math.min(threads, mostThreadsDrawn);
  const filled = Math.round((drawn * inUse) / threads);
  const square = (_, i) =>
    svg('rect', { class: i < filled ? 'level' : 'track', x: 9 + 11 * (i % 8), y: 24 + 11 * Math.floor(i / 8), width: 9, height: 9, rx: 2 });
  const bar = (kind, share) => svg('rect', { class: kind, x: 9, y: 52, width: 86 * share, height: 5, rx: 2.5 });
  return svg(
    'g',
    { class: 'station', transform: `translate(${x} ${y})` },
    svg('rect', { width: box.width, height: box.height, rx: 8 }),
    svg('text', { x: 9, y: 16 }, title),
    Array.from({ length: drawn }, square),
    bar('track', 1),
    bar('level', utilization),
  );
}

function picture(system, { overall, utilization, timeUnit }) {
  const replicas = Number(system.replicas ?? 1);
  const drawn = Math.min(replicas, mostDrawn);
  const inUse = overall.meanBusy / replicas;
  const each = { threads: Number(system.servers) || Math.max(1, Math.ceil(2 * inUse)), inUse, utilization };
  const [across, down] = [box.width + box.gap, box.height + 2 * box.gap];
  const rows = Math.ceil(drawn / box.perRow);
  const [gate, left] = [136, 166];
  const [width, height] = [left + Math.min(drawn, box.perRow) * across, rows * down + 4];
  const boxes = Array.from({ length: drawn }, (_, i) => {
    const [x, y] = [left + (i % box.perRow) * across, 2 + Math.floor(i / box.perRow) * down];
    const title = i === drawn - 1 && replicas > drawn ? `and ${count(replicas - i)} more` : `replica ${i + 1}`;
    return [
      svg('path', { class: 'link', d: `M${gate} ${height / 2}H${left - 15}V${y}H${x + box.width / 2}v${box.gap}` }),
      replica(x, y + box.gap, title, each),
    ];
  });
  const balancer =
    replicas === 1 ? 'Requests' : new Map(balancers.map(([key, words]) => [key, words])).get(system.balancer ?? 'round-robin');
  const words =
    `${plural(replicas, 'replica')} of ${describe(system)}. On average each is ${show('share', utilization)} busy, ` +
    `with ${count(inUse)} in service and ${count(overall.meanInQueue / replicas)} waiting.`;
  return [
    h(
      'div',
      { class: 'diagram' },
      svg(
        'svg',
        { width, viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': 'The balancer and its replicas' },
        boxes,
        svg(
          'g',
          { class: 'gate', transform: `translate(1 ${height / 2 - 23})` },
          svg('rect', { width: gate - 1, height: 46, rx: 8 }),
          svg('text', { class: 'title', x: gate / 2, y: 19 }, balancer ?? 'Balancer'),
          svg('text', { class: 'figure', x: gate / 2, y: 36 }, show('rate', overall.throughput, timeUnit)),
        ),
      ),
    ),
    h('p', { class: 'hint' }, words),
  ];
}

/** A card that is there only for a fleet. */
export function fleetPicture() {
  const element = h('div', { class: 'contents fleet' });
  return {
    element,

    /** With no `result`, the last picture fades, so that the page does not jump during a drag. */
    show(system, result) {
      if (!isFleet(system)) {
        fill(element);
      } else if (result) {
        fill(element, card('Fleet', null, picture(system, result)));
      } else {
        element.firstElementChild?.classList.add('stale');
      }
    },
  };
}
