import { linkTo } from '../lib/address.js';
import { post } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { editor } from '../lib/editor.js';
import { commandLine, toYaml } from '../lib/files.js';
import { latest, pause } from '../lib/latest.js';
import { card, command, copyButton, saveButton } from '../lib/parts.js';
import { targetText } from '../lib/targets.js';
import { outageOf } from './model.js';

const name = 'system.yaml';

/** The system as a file, which can be edited too, and the commands that give the same answers. */
export function queueFile(state, onSystem) {
  const commands = h('div', { class: 'stack' });
  const file = editor('System file', () => reading.run());
  const reading = latest(async (signal) => {
    await pause(200, signal);
    const system = await post('page/read', file.text(), {}, signal);
    if ((system.kind ?? 'queue') === 'queue') {
      file.showProblem(null);
      onSystem(system);
    } else {
      location.assign(linkTo('networks', { text: file.text() }));
    }
  }, file.showProblem);

  function showCommands() {
    const { system, targets } = state();
    const target = targets.map((each) => targetText(each, system.classes));
    fill(
      commands,
      h('p', { class: 'hint' }, `Saved as ${name}, it gives the same answers in a terminal:`),
      command(commandLine('predict', name)),
      command(commandLine('simulate', name, { seed: 2 })),
      target.length > 0 && command(commandLine('size', name, { target, ...outageOf(state()) })),
    );
  }

  return {
    element: card(
      'System file',
      [copyButton('Copy link', () => linkTo('queue', state())), saveButton(name, file.text)],
      h('div', { class: 'pair' }, file.element, commands),
    ),
    showCommands,
    showSystem() {
      reading.stop();
      file.setText(toYaml(state().system));
    },
  };
}
