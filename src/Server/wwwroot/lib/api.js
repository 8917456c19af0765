import { askForToken, savedToken } from './token.js';
import { controlFor, inPageWords } from './wording.js';

/** What the server found wrong, from its problem details. */
export class Problem extends Error {
  constructor({ detail, field = '', problem = detail }) {
    super(sentence(withControl(detail.replace(/^request[,:] /, ''), field, problem)));
    this.field = field;
    this.problem = sentence(problem);
    this.line = Number(/^request, line (\d+)/.exec(detail)?.[1]);
  }
}

/** A message of the server's, as a sentence of the page's. */
export function sentence(message) {
  const text = inPageWords(message);
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? '' : '.');
}

// A message ends in the field's name and the problem.
function withControl(message, field, problem) {
  const [control, end] = [controlFor(field), message.lastIndexOf(`: ${problem}`)];
  return control && end >= 0 ? `${message.slice(0, end).replace(/(^|: )[^:]*$/, '$1')}${control}: ${problem}` : message;
}

function queryOf(parameters) {
  const pairs = Object.entries(parameters).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  return new URLSearchParams(pairs.filter(([, value]) => value != null && value !== ''));
}

// The views show every figure, so they pass over a server's model of one system, which has only some.
const wholeResults = new Set(['v1/predict', 'v1/size', 'v1/sweep']);

/** Posts a system, a text, a file or a form of files; with no body, it only asks. Gives the response, or throws a Problem. */
export async function send(path, body, parameters = {}, signal = undefined) {
  const token = savedToken();
  const response = await fetch(`${path}?${queryOf({ ...parameters, 'all-figures': wholeResults.has(path) || null })}`, {
    method: body === undefined ? 'GET' : 'POST',
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body: typeof body === 'string' || body instanceof Blob || body instanceof FormData ? body : JSON.stringify(body),
    signal,
  }).catch(() => {
    signal?.throwIfAborted();
    const cause = body instanceof File || body instanceof FormData ? ', or the file has changed since it was chosen' : '';
    throw new Problem({ detail: `The server does not answer${cause}` });
  });
  if (response.status === 401) {
    if (savedToken() === token) {
      await askForToken(token);
    }

    return send(path, body, parameters, signal);
  }

  if (!response.ok && !(body === undefined && response.status === 404)) {
    throw new Problem(await response.json().catch(() => ({ detail: `The server answered with status ${response.status}` })));
  }

  return response;
}

export async function post(path, body, parameters = {}, signal = undefined) {
  const answer = await (await send(path, body, parameters, signal)).json();
  signal?.throwIfAborted();
  return answer;
}

/** Null where the server has no such thing. */
export async function get(path) {
  const response = await send(path, undefined);
  return response.ok ? response.json() : null;
}

/** What the server guessed while it read the body. */
export const notesOf = (response) =>
  response.headers
    .get('Surrogate-Note')
    ?.split(',')
    .map((text) => decodeURIComponent(text.trim())) ?? [];

export const examples = async () => (await fetch('page/examples')).json();

export const exampleFile = async (name) => new File([await (await fetch(`examples/${name}`)).blob()], name);
