/** A box behind a real SSH or HTTPS server on loopback. */
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { generate } from 'selfsigned';
import ssh2, { type ServerChannel } from 'ssh2';
import { Box } from './box.js';
import { Dropped } from './session.js';

export type Kind = 'nx-os over SSH' | 'nx-os over NX-API' | 'ios-xr over SSH';
export const PASSWORD = 'secret-of-the-double';

export class Double extends Box {
  port = 0;
  /** How many connections and passwords it has been offered. */
  connections = 0;
  logins = 0;
  password = PASSWORD;
  /** SSH: it comes in the place of the first prompt. */
  loginQuestion = '';
  /** NX-API: a planned refusal arrives with status 200, as the output of the command. */
  hidesErrors = false;
  /** NX-API: the commands of each request. */
  readonly requests: string[][] = [];
  /** `refusing` resets each connection, and `silent` never answers it. */
  private power: 'on' | 'refusing' | 'silent' = 'on';
  private serve!: (socket: Socket) => void;
  private readonly sockets = new Set<Socket>();

  private constructor(readonly kind: Kind) {
    super(kind.startsWith('nx-os') ? 'nx-os' : 'ios-xr');
  }

  /** `owner` is a test, or anything else that will call back to stop it. */
  static async start(owner: { teardown(stop: () => void): void }, kind: Kind = 'nx-os over SSH') {
    const double = new Double(kind);
    await double.replaceKey();
    const server = createServer({ noDelay: true }, (socket) => {
      double.connections++;
      double.sockets.add(
        socket.on('error', () => undefined).on('close', () => double.sockets.delete(socket)),
      );
      if (double.power === 'on') double.serve(socket);
      else if (double.power === 'refusing') socket.resetAndDestroy();
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    double.port = (server.address() as AddressInfo).port;
    owner.teardown(() => {
      double.switchTo('refusing');
      server.close();
    });
    return double;
  }

  /** It ends every connection. */
  switchTo(power: Double['power']) {
    this.power = power;
    for (const socket of this.sockets) socket.destroy();
  }

  async replaceKey() {
    this.switchTo('on');
    if (this.kind === 'nx-os over NX-API') {
      const { private: key, cert } = await generate([{ name: 'commonName', value: 'double' }], {
        keyType: 'ec',
        algorithm: 'sha256',
      });
      const https = createHttpsServer(
        { key, cert },
        (request, response) => void this.answer(request, response),
      );
      this.serve = (socket) => https.emit('connection', socket);
      return;
    }
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const ssh = new ssh2.Server(
      { hostKeys: [privateKey.export({ type: 'sec1', format: 'pem' })] },
      (client) => {
        client.on('error', () => undefined);
        client.on('authentication', (attempt) => {
          if (attempt.method === 'password') this.logins++;
          if (attempt.method === 'password' && attempt.password === this.password) attempt.accept();
          else attempt.reject(['password']);
        });
        client.on('session', (accept) => {
          accept()
            .on('pty', (grant) => {
              grant();
            })
            .on('shell', (open) => {
              this.converse(open());
            });
        });
      },
    );
    this.serve = (socket) => {
      ssh.injectSocket(socket);
    };
  }

  /** It echoes, pages unless told not to, and sends a prompt in two pieces. */
  private converse(channel: ServerChannel) {
    const session = this.session();
    let [input, isPaging, queue] = ['', true, Promise.resolve()];
    const prompt = () => {
      channel.write(session.prompt.slice(0, -3));
      channel.write(session.prompt.slice(-3));
    };
    const run = async (line: string) => {
      channel.write(`${line}\r\r\n`);
      const { text, isQuestion } = await this.run(session, line);
      if (isQuestion) return void channel.write(text.replaceAll('\n', '\r\n'));
      isPaging &&= line !== 'terminal length 0';
      if (text) channel.write(`${text.replaceAll('\n', '\r\n')}\r\n`);
      if (isPaging && line.startsWith('show')) channel.write('--More--');
      else prompt();
    };
    channel
      .on('error', () => undefined)
      .write('####################\r\nA double, not a switch#\r\n');
    if (this.loginQuestion) channel.write(this.loginQuestion);
    else prompt();
    channel.on('data', (data: Buffer) => {
      const lines = (input + String(data)).split('\n');
      input = lines.pop()!;
      for (const line of lines)
        queue = queue
          .then(() => run(line))
          .catch((error: unknown) => {
            this.dropOn(error);
          });
    });
  }

  private async answer(request: IncomingMessage, response: ServerResponse) {
    this.logins++;
    const isKnown = request.headers.authorization === `Basic ${btoa(`admin:${this.password}`)}`;
    if (
      !isKnown ||
      request.url !== '/ins' ||
      request.headers['content-type'] !== 'application/json-rpc'
    ) {
      response.writeHead(isKnown ? 400 : 401).end('<html>No.</html>');
      return;
    }
    try {
      const session = this.session();
      const replies: object[] = [];
      let status = 200;
      const calls: { id: number; params: { cmd: string } }[] = JSON.parse(await text(request));
      this.requests.push(calls.map(({ params }) => params.cmd));
      for (const { id, params } of calls) {
        const { text: msg, isError } = await this.run(session, params.cmd);
        if (isError && !(this.hidesErrors && msg.includes('TCAM'))) status = 500;
        const error = { code: -32602, message: 'Invalid params', data: { msg } };
        replies.push({
          jsonrpc: '2.0',
          id,
          ...(status === 200 ? { result: msg ? { msg } : null } : { error }),
        });
        if (status !== 200) break;
      }
      response.writeHead(status, { 'set-cookie': 'nxapi_auth=admin:1234; Secure; HttpOnly' });
      response.end(JSON.stringify(replies.length === 1 ? replies[0] : replies));
    } catch (error) {
      if (!request.errored) this.dropOn(error);
    }
  }

  private dropOn(error: unknown) {
    if (!(error instanceof Dropped)) throw error;
    this.switchTo(this.power);
  }
}
