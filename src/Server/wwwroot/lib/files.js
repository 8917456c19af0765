// The system file and the command line that do what the page does.

const isPlain = (text) =>
  /^[A-Za-z\d][\w./ -]*$/.test(text) &&
  text === text.trim() &&
  Number.isNaN(Number(text)) &&
  !/^(null|true|false|yes|no|on|off)$/i.test(text);

const entries = (map) => Object.entries(map).filter(([, value]) => value != null);

// JSON is YAML too, so a name stays text whatever it holds.
function flow(value) {
  return Array.isArray(value)
    ? `[${value.map(flow).join(', ')}]`
    : value && typeof value === 'object'
      ? `{ ${entries(value)
          .map(([key, each]) => `${flow(key)}: ${flow(each)}`)
          .join(', ')} }`
      : typeof value === 'string' && isPlain(value)
        ? value
        : JSON.stringify(value);
}

const lines = (map) => entries(map).map(([key, value]) => `${flow(key)}: ${flow(value)}`);

export function toYaml({ classes, ...rest }) {
  const items = classes?.map((own) => `  - ${lines(own).join('\n    ')}`);
  return [...lines(rest), ...(items ? ['classes:', ...items] : [])].join('\n');
}

const quoted = (word) => (/^[\w.,=/:+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** For a POSIX shell. `options` are a request's parameters, which are the command's flags. */
export function commandLine(command, files, options = {}) {
  const flags = entries(options).flatMap(([name, values]) =>
    [values]
      .flat()
      .filter((value) => value || value === 0)
      .flatMap((value) => (value === true ? [`--${name}`] : [`--${name}`, `${value}`])),
  );
  const names = [files].flat().map((file) => (file.startsWith('-') ? `./${file}` : file));
  return ['surrogate', command, ...names, ...flags].map(quoted).join(' ');
}
