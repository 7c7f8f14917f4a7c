/** NX-OS over NX-API, in its JSON-RPC form, by HTTPS with a pinned certificate. */
import { z } from 'zod';
import type { Step } from '../../commands/command.js';
import {
  type Driver,
  type Endpoint,
  inTime,
  type Login,
  LONGEST_REPLY,
} from '../../transport/driver.js';
import { excerpt, refusal, StrayLines, SwitchError, unreachable } from '../../transport/errors.js';
import { FAILURE, OPTIONAL, readingBy, saveBy } from './cli-driver.js';
import { CONFIGURE, END, modesIn, requestsFor } from './nx-api-requests.js';
import { syntax } from './syntax.js';
import { once } from 'node:events';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { request } from 'node:https';
import { connect, type TLSSocket } from 'node:tls';

const GREETING = /^Enter configuration commands.*/;

const answer = z.object({
  id: z.number().nullish(),
  result: z.object({ msg: z.string().optional(), body: z.unknown().optional() }).nullish(),
  error: z
    .object({ message: z.string(), data: z.object({ msg: z.string().optional() }).nullish() })
    .optional(),
});
/** One command gets an object, and several an array. */
const answers = z.union([z.array(answer), answer.transform((one) => [one])]);

export const nxApi: Driver = {
  syntax,
  transport: 'tls',
  async open(endpoint, login) {
    await overTls(endpoint, () => Promise.resolve());
    const client = new NxApiClient(endpoint, login);
    return {
      ...readingBy((command) => client.outputOf('cli_ascii', [command])),
      async apply(steps, permit) {
        const remarks: string[] = [];
        const modes = new Set([CONFIGURE, ...modesIn(steps)]);
        const send = async (some: readonly Step[]): Promise<void> => {
          for (const commands of requestsFor(some)) {
            await permit();
            remarks.push(...(await client.call('cli', commands, modes)));
          }
        };
        const waiting: Step[] = [];
        for (const step of steps) {
          if (step.line !== OPTIONAL) waiting.push(step);
          else {
            await send(waiting.splice(0));
            await permit();
            await client.outputOf('cli', [CONFIGURE, OPTIONAL, END]);
          }
        }
        await send(waiting);
        return remarks.filter((each) => each !== '');
      },
      async save(permit) {
        await permit();
        const patient = new NxApiClient({ ...endpoint, replyMs: endpoint.saveMs }, login);
        // As text, since the other method may answer a save with no output.
        await saveBy((command) => patient.outputOf('cli_ascii', [command]));
      },
    };
  },
};

interface Outcome {
  /** Of its command in the request. */
  readonly position: number;
  readonly output: string;
  readonly hasFailed: boolean;
}

class NxApiClient {
  /** It spares the switch a login for each request, until it expires. */
  private cookie: string | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly login: Login,
  ) {}

  /** What the commands print, be it a complaint. */
  outputOf(method: 'cli' | 'cli_ascii', commands: readonly string[]): Promise<string> {
    return this.call(method, commands).then(
      (outputs) => outputs.join('\n'),
      (error: unknown) => {
        if (!(error instanceof SwitchError) || error.kind !== 'refusal') throw error;
        return error.message.replace(/^.*?": /, '');
      },
    );
  }

  /** The output of each command. One of `modes` that prints anything but a warning counts as refused. */
  async call(
    method: 'cli' | 'cli_ascii',
    commands: readonly string[],
    modes?: ReadonlySet<string>,
  ): Promise<string[]> {
    const calls = commands.map((cmd, i) => ({
      jsonrpc: '2.0',
      method,
      params: { cmd, version: 1 },
      id: i + 1,
    }));
    const { status, body } = await this.send(JSON.stringify(calls));
    if (status === 401) throw unreachable(`it refused the login of "${this.login.user}"`);
    const replies = answers.safeParse(parseJson(body)).data;
    const outcomes = (replies ?? []).map((reply, i): Outcome => {
      const output = outputOf(reply);
      // Some failures arrive as success, with the error only in the output.
      const hasFailed = !!reply.error || (method === 'cli' && FAILURE.test(output));
      return { position: reply.id ? reply.id - 1 : i, output, hasFailed };
    });
    for (const [i, { position, output, hasFailed }] of outcomes.entries()) {
      if (!/^(warning|$)/i.test(output) && modes?.has(commands[position] ?? ''))
        throw notEntered(commands.slice(position), output, outcomes.slice(i + 1));
      if (hasFailed) throw refusal(blamed(commands, position), output);
    }
    if (status !== 200 || replies?.length !== commands.length)
      throw unreachable(`NX-API answered with status ${status} and "${excerpt(body)}"`);
    return replies.map(outputOf);
  }

  private async send(content: string): Promise<HttpReply> {
    const { cookie, login } = this;
    const basic = Buffer.from(`${login.user}:${login.password}`).toString('base64');
    const headers = {
      'content-type': 'application/json-rpc',
      'content-length': Buffer.byteLength(content),
      authorization: `Basic ${basic}`,
      ...(cookie && { cookie }),
    };
    const reply = await post(this.endpoint, '/ins', headers, content);
    if (reply.status === 401 && cookie) {
      this.cookie = undefined;
      return this.send(content);
    }
    this.cookie = /nxapi_auth=[!-:<-~]+/.exec(reply.cookies.join(' '))?.[0] ?? cookie;
    return reply;
  }
}

function outputOf({ error, result }: z.infer<typeof answer>): string {
  if (error) return error.data?.msg ?? error.message;
  const output = result?.msg ?? (typeof result?.body === 'string' ? result.body : '');
  return output.trim().replace(GREETING, '');
}

/** `later` has the outcomes of the lines after the mode. */
function notEntered(
  [mode = '', ...rest]: readonly string[],
  output: string,
  later: readonly Outcome[],
): SwitchError {
  const error = refusal(mode, output);
  const strays = rest.slice(0, rest.indexOf(END)).filter((_, i) => later[i]?.hasFailed === false);
  return mode === CONFIGURE || strays.length === 0 ? error : new StrayLines(error, strays);
}

/** What fails on leaving a mode is the fault of the block. */
function blamed(commands: readonly string[], position: number): string {
  const command = commands[position] ?? '';
  if (command !== END) return command;
  return commands[commands.lastIndexOf(CONFIGURE, position) + 1] ?? command;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export interface HttpReply {
  readonly status: number;
  readonly cookies: readonly string[];
  readonly body: string;
}

/** Runs `use` on a new connection, once the certificate has been trusted. */
export async function overTls<Result>(
  { host, port, trust, signal, connectMs }: Endpoint,
  use: (socket: TLSSocket) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  // Switches sign their own certificates: the pin takes the place of an authority.
  const socket = connect({ host, port, rejectUnauthorized: false });
  const hangUp = (): void => void socket.destroy(new Error('the controller hung up'));
  signal.addEventListener('abort', hangUp);
  socket.on('error', () => undefined).setNoDelay(true);
  try {
    await inTime(connectMs, 'the TLS handshake', once(socket, 'secureConnect').catch(linkFailed));
    await trust(`SHA256 ${socket.getPeerCertificate().fingerprint256}`);
    return await use(socket);
  } finally {
    signal.removeEventListener('abort', hangUp);
    socket.destroy();
  }
}

export function post(
  endpoint: Endpoint,
  path: string,
  headers: OutgoingHttpHeaders,
  content: string,
): Promise<HttpReply> {
  const { host, port, replyMs } = endpoint;
  const exchange = async (socket: TLSSocket): Promise<HttpReply> => {
    const sent = request({
      host,
      port,
      path,
      headers,
      method: 'POST',
      createConnection: () => socket,
    });
    sent.on('error', () => undefined).end(content);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    let body = '';
    for await (const text of response.setEncoding('utf8')) {
      if ((body += String(text)).length > LONGEST_REPLY) throw unreachable('its reply has no end');
    }
    return {
      status: response.statusCode ?? 0,
      cookies: response.headers['set-cookie'] ?? [],
      body,
    };
  };
  return overTls(endpoint, (socket) =>
    inTime(replyMs, 'a request', exchange(socket).catch(linkFailed)),
  );
}

function linkFailed(error: unknown): never {
  if (error instanceof SwitchError) throw error;
  throw unreachable(excerpt(error instanceof Error ? error.message : String(error)));
}
